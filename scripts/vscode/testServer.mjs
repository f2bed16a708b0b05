// What the UI suite and the extension-host suite share.
import fs from 'node:fs';
import path from 'node:path';
import { onPath, SetupError } from '../setup/command.mjs';
import { ensureTestVenv } from '../setup/python.mjs';
import { startCodeServer } from './codeServer.mjs';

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

/** Playwright's options for the machine's Chromium, which may reach nothing but loopback. */
export function chromiumOptions() {
  const macOS = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';
  const named = process.env.ASSERTPOINT_TEST_CHROMIUM;
  const executablePath = named ?? onPath('chromium', 'chromium-browser', 'google-chrome') ?? macOS;
  if (!fs.existsSync(executablePath)) {
    throw new SetupError(
      named
        ? `ASSERTPOINT_TEST_CHROMIUM names ${named}, which does not exist.`
        : 'Chromium is missing: apt-get install chromium, or set ASSERTPOINT_TEST_CHROMIUM to its path.',
    );
  }
  return {
    executablePath,
    args: ['--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--disable-gpu'],
  };
}

/** The address of a window on `folder`. `paths` are development options, such as extensionTestsPath. */
export function windowUrl(server, folder, paths = {}) {
  const payload = Object.entries(paths).map(([name, file]) => [name, `vscode-remote://remote${file}`]);
  return `${server}?${new URLSearchParams({ folder, payload: JSON.stringify(payload) })}`;
}
