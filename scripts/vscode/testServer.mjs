// What the UI suite and the extension-host suite share.
import path from 'node:path';
import { ensureChromium } from '../setup/chromium.mjs';
import { ensureTestVenv } from '../setup/python.mjs';
import { startCodeServer } from './codeServer.mjs';
import { findDesktop } from './desktop.mjs';

/** Where host tests run: `code-server`, an executable, or a version to download, such as `stable`. */
export function vscodeForHostTests() {
  return process.env.ASSERTPOINT_TEST_VSCODE ?? findDesktop() ?? 'code-server';
}

/** With the tests' Python first on PATH, a project needs no setting to find it. */
export async function testEnvironment() {
  const python = process.env.ASSERTPOINT_TEST_PYTHON ?? (await ensureTestVenv());
  return {
    ASSERTPOINT_TEST_PYTHON: python,
    PATH: path.dirname(python) + path.delimiter + process.env.PATH,
  };
}

export async function startTestServer({ env, ...options }) {
  const flags = ['enable-smoke-test-driver', 'force-disable-user-env'];
  return startCodeServer({
    ...options,
    args: flags.flatMap((flag) => ['--vscode-option', flag]),
    env: { ...(await testEnvironment()), ...env },
  });
}

/** Playwright's options for a Chromium that may reach nothing but loopback. */
export async function chromiumOptions() {
  return {
    executablePath: await ensureChromium(),
    args: ['--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--disable-gpu'],
  };
}

/** The address of a window on `folder`. `paths` are development options, such as extensionTestsPath. */
export function windowUrl(server, folder, paths = {}) {
  const payload = Object.entries(paths).map(([name, file]) => [name, `vscode-remote://remote${file}`]);
  return `${server}?${new URLSearchParams({ folder, payload: JSON.stringify(payload) })}`;
}
