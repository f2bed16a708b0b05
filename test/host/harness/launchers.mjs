// Two ways to open VS Code on `workspace` and run `suite` in its extension host. Both give the exit code.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { chromium } from '@playwright/test';
import { SetupError } from '../../../scripts/setup/command.mjs';
import { cache, root } from '../../../scripts/setup/paths.mjs';
import { ensureProfile } from '../../../scripts/vscode/profile.mjs';
import {
  chromiumOptions,
  startTestServer,
  testEnvironment,
  vscodeForHostTests,
  windowUrl,
} from '../../../scripts/vscode/testServer.mjs';

const minutesAllowed = 6;

async function inDesktop(choice, { suite, workspace, profile }) {
  const { runTests, TestRunFailedError } = await import('@vscode/test-electron');
  try {
    return await runTests({
      ...(fs.existsSync(choice) ? { vscodeExecutablePath: choice } : { version: choice }),
      cachePath: path.join(cache, 'vscode'),
      extensionDevelopmentPath: root,
      extensionTestsPath: suite,
      extensionTestsEnv: { ...(await testEnvironment()), ELECTRON_RUN_AS_NODE: undefined },
      launchArgs: [workspace, '--force-disable-user-env', ...ensureProfile(profile)],
    });
  } catch (error) {
    if (error instanceof TestRunFailedError) return error.code ?? 1;
    throw error;
  }
}

async function inCodeServer({ suite, workspace, profile, output }) {
  const options = await chromiumOptions();
  const server = await startTestServer({ profile });
  let browser;
  try {
    browser = await chromium.launch(options);
    const page = await browser.newPage();
    let finish;
    const finished = new Promise((resolve) => (finish = resolve));
    const log = (text) => fs.appendFileSync(path.join(output, 'console.log'), `${text}\n`);
    await page.exposeFunction('codeAutomationLog', (level, args) => log([level, ...args].join(' ')));
    await page.exposeFunction('codeAutomationExit', (code) => finish(code));
    const paths = { extensionDevelopmentPath: root, extensionTestsPath: suite };
    await page.goto(windowUrl(server.url, workspace, paths));
    const code = await Promise.race([finished, delay(minutesAllowed * 60_000, 'late', { ref: false })]);
    if (code !== 0) await page.screenshot({ path: path.join(output, 'window.png') });
    if (code === 'late') throw new SetupError(`The suite did not end within ${minutesAllowed} minutes.`);
    return code;
  } finally {
    await server.stop();
    await browser?.close();
  }
}

export function chooseLauncher() {
  const named = process.env.ASSERTPOINT_TEST_VSCODE;
  const choice = vscodeForHostTests();
  if (choice !== 'code-server') {
    return { name: `desktop VS Code (${choice})`, launch: (job) => inDesktop(choice, job) };
  }
  return { name: named ? choice : 'code-server (found no desktop VS Code)', launch: inCodeServer };
}
