// `test` with a `vscode` fixture: a window on a temporary project, which the tests of one file share.
import fs from 'node:fs';
import path from 'node:path';
import { test as base, type Browser, type TestInfo } from '@playwright/test';
import { VSCode } from '../pages/vscode';
import { examples, Project, type ProjectSource } from './project';

export { expect } from '@playwright/test';
export { examples };

interface Options {
  project: ProjectSource;
  /** For the project's .vscode/settings.json. */
  settings: Record<string, unknown> | undefined;
  /** A .code-workspace file of the project, to open in place of its folder. */
  workspace: string | undefined;
  /** A folder of the project that holds another extension, to load in this window only. */
  otherExtension: string | undefined;
}

function fromGlobalSetup(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error('Run the UI tests with their configuration: npx playwright test -c test/ui');
  return value;
}

async function openWindow(browser: Browser, options: Options): Promise<VSCode> {
  const { project: source, settings, workspace, otherExtension } = options;
  const parent = fs.mkdtempSync(path.join(fromGlobalSetup('ASSERTPOINT_UI_SCRATCH'), 'project-'));
  const name = typeof source === 'string' ? path.basename(source) : 'project';
  const project = new Project(path.join(parent, name), source);
  if (settings) project.write('.vscode/settings.json', JSON.stringify(settings, null, 2));
  const context = await browser.newContext({
    viewport: { width: 1600, height: 900 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const url = new URL(fromGlobalSetup('ASSERTPOINT_UI_URL'));
  url.searchParams.delete('folder');
  if (workspace) url.searchParams.set('workspace', project.path(workspace));
  else url.searchParams.set('folder', project.folder);
  if (otherExtension) {
    const payload = JSON.parse(url.searchParams.get('payload')!) as string[][];
    payload.push(['extensionDevelopmentPath', `vscode-remote://remote${project.path(otherExtension)}`]);
    url.searchParams.set('payload', JSON.stringify(payload));
  }
  const vscode = new VSCode(await context.newPage(), project);
  await vscode.open(url.href);
  return vscode;
}

async function keepEvidence(vscode: VSCode, info: TestInfo): Promise<void> {
  const screenshot = info.outputPath('window.png');
  await vscode.page.screenshot({ path: screenshot });
  info.attachments.push({ name: 'window', path: screenshot, contentType: 'image/png' });
  const logs = path.join(fromGlobalSetup('ASSERTPOINT_UI_SCRATCH'), 'profile', 'data', 'logs');
  fs.cpSync(logs, info.outputPath('logs'), { recursive: true });
  fs.cpSync(vscode.project.folder, info.outputPath('project'), { recursive: true });
}

interface OpenWindow {
  key?: string;
  vscode?: VSCode;
}

export const test = base.extend<Options & { vscode: VSCode }, { openWindow: OpenWindow }>({
  project: [path.join(examples, 'shop'), { option: true }],
  settings: [undefined, { option: true }],
  workspace: [undefined, { option: true }],
  otherExtension: [undefined, { option: true }],

  // Playwright starts a new worker after a failure, so the next test gets a new window and project.
  openWindow: [
    async ({ browser: _closesAfterUs }, use) => {
      const current: OpenWindow = {};
      await use(current);
      await current.vscode?.close();
    },
    { scope: 'worker' },
  ],

  vscode: async (
    { browser, project, settings, workspace, otherExtension, openWindow: current },
    use,
    info,
  ) => {
    const options = { project, settings, workspace, otherExtension };
    const key = JSON.stringify([info.file, options]);
    if (current.vscode && current.key === key) {
      await current.vscode.tidy();
    } else {
      await current.vscode?.close();
      Object.assign(current, { key, vscode: await openWindow(browser, options) });
    }
    const vscode = current.vscode!;
    await use(vscode);
    if (info.status !== info.expectedStatus) await keepEvidence(vscode, info);
  },
});
