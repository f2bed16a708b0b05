// Every command. commands.ts must handle each, and a test checks package.json and the docs against this table.
import { sourceCommands } from '../protocol/lsp';

export const commandIds = {
  resume: 'assertpoint.resume',
  skip: 'assertpoint.skip',
  skipAlways: 'assertpoint.skipAlways',
  retry: 'assertpoint.retry',
  restartTest: 'assertpoint.restartTest',
  tryFix: 'assertpoint.tryFix',
  xfail: 'assertpoint.xfail',
  skipTest: 'assertpoint.skipTest',
  resumeAlike: 'assertpoint.resumeAlike',
  goToLastChange: 'assertpoint.goToLastChange',
  showPanel: 'assertpoint.showPanel',
  copyAsMarkdown: 'assertpoint.copyAsMarkdown',
  ...sourceCommands,
  debugTest: 'assertpoint.debugTest',
  showTestInPanel: 'assertpoint.showTestInPanel',
  markTestXfail: 'assertpoint.markTestXfail',
  removeTestXfail: 'assertpoint.removeTestXfail',
  chooseInterpreter: 'assertpoint.chooseInterpreter',
  createEnvironment: 'assertpoint.createEnvironment',
  chooseRunner: 'assertpoint.chooseRunner',
  openManual: 'assertpoint.openManual',
  getStarted: 'assertpoint.getStarted',
  showLog: 'assertpoint.showLog',
} as const;

export type CommandName = keyof typeof commandIds;
