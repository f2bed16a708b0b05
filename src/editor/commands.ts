import * as vscode from 'vscode';
import * as errors from '../protocol/errors';
import type { Action } from '../protocol/failure';
import type { AssertBreakpoints, AssertArgument } from './assertions/breakpoints';
import { commandIds, type CommandName } from './commandIds';
import { goToLastChange, type VariableArgument } from './debug/lastChange';
import { openManual } from './firstRun/manual';
import { chooseRunner } from './firstRun/twoRunners';
import { openWalkthrough } from './firstRun/walkthrough';
import { log } from './log';
import { reportError } from './notify';
import type { FailurePanel } from './panel/failurePanel';
import type { RunFeed } from './runFeed';
import type { Settings } from './settings/settings';
import type { TestArgument, TestingView } from './testing/view';

interface Parts {
  feed: RunFeed;
  panel: FailurePanel;
  settings: Settings;
  breakpoints: AssertBreakpoints;
  testing: TestingView;
  /** The extension's folder. */
  home: vscode.Uri;
}

export function registerCommands({
  feed,
  panel,
  breakpoints,
  testing,
  settings,
  home,
}: Parts): vscode.Disposable {
  const resolve = (action: Action) => () => {
    const pause = feed.currentPause;
    if (!pause) throw errors.noPausedFailure();
    return feed.resolve(pause.failure.id, action);
  };
  const handlers: Record<CommandName, (argument: never) => unknown> = {
    resume: resolve('resume'),
    skip: resolve('skip'),
    skipAlways: resolve('skipAlways'),
    retry: resolve('retry'),
    restartTest: resolve('restartTest'),
    tryFix: resolve('tryFix'),
    xfail: resolve('xfail'),
    skipTest: resolve('skipTest'),
    resumeAlike: resolve('resumeAlike'),
    goToLastChange: (variable: VariableArgument) => goToLastChange(variable),
    showPanel: () => panel.show(),
    copyAsMarkdown: () => panel.copyAsMarkdown(),
    breakWhenFails: (at: AssertArgument) => breakpoints.breakAlways(at),
    breakWhenFailsIf: (at: AssertArgument) => breakpoints.breakConditionally(at),
    neverBreak: (at: AssertArgument) => breakpoints.breakNever(at),
    debugTest: (test: TestArgument) => testing.debug(test),
    showTestInPanel: (test: TestArgument) => panel.showTest((run) => testing.idIn(run, test)),
    markTestXfail: (test: TestArgument) => testing.markXfail(test),
    removeTestXfail: (test: TestArgument) => testing.removeXfail(test),
    chooseInterpreter: async () => (await import('./interpreters/choose')).chooseInterpreter(),
    createEnvironment: async () => (await import('./interpreters/create')).createEnvironment(settings),
    chooseRunner,
    openManual: () => openManual(home),
    getStarted: openWalkthrough,
    showLog: () => log.show(),
  };
  const register = (name: CommandName) =>
    vscode.commands.registerCommand(commandIds[name], async (argument: never) => {
      try {
        await handlers[name](argument);
      } catch (error) {
        reportError(error);
      }
    });
  return vscode.Disposable.from(...(Object.keys(handlers) as CommandName[]).map(register));
}
