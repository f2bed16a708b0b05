// npm start: opens the example with the extension.
// --browser uses code-server even where there is a desktop VS Code. --no-open only prepares, for F5.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { build } from './build/index.mjs';
import { packVsix } from './build/vsix.mjs';
import { codeServerNeeds, ensureCodeServer } from './setup/codeServer.mjs';
import { main, onStopSignal, SetupError } from './setup/command.mjs';
import { ensureExampleVenv } from './setup/example.mjs';
import { cache, example, root } from './setup/paths.mjs';
import { ensureSystemTools, python } from './setup/systemTools.mjs';
import { startCodeServer } from './vscode/codeServer.mjs';
import { findDesktop } from './vscode/desktop.mjs';

const usualPort = 8080;

async function openInDesktop(executable) {
  const child = spawn(executable, [`--extensionDevelopmentPath=${root}`, example], {
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
    detached: true,
    stdio: 'ignore',
  });
  await once(child, 'spawn');
  child.unref();
  console.log(`Opened ${path.relative(root, example)} in desktop VS Code.`);
}

/** The browser keeps a window's layout by its address, so the usual port is worth having. */
function choosePort() {
  return new Promise((resolve) => {
    const trial = net.createServer().on('error', () => resolve(0));
    trial.listen(usualPort, '127.0.0.1', () => trial.close(() => resolve(usualPort)));
  });
}

async function serveInBrowser() {
  const profile = path.join(cache, 'start');
  fs.rmSync(path.join(profile, 'extensions'), { recursive: true, force: true });
  fs.mkdirSync(profile, { recursive: true });
  const password = randomBytes(12).toString('hex');
  const vsix = await packVsix(profile);
  await ensureCodeServer();
  // From here on Ctrl+C must not end this process before the server.
  const interrupted = new Promise(onStopSignal);
  const server = await startCodeServer({
    profile,
    vsix,
    password,
    port: await choosePort(),
    args: [example],
  });
  console.log(`\nAssertpoint is running in code-server.\n\n  Address:  ${server.url}`);
  console.log(`  Password: ${password}\n\nOpen the Testing view and debug a test. Ctrl+C stops the server.`);

  const asked = await Promise.race([interrupted, server.exited.then(() => false)]);
  await server.stop();
  if (!asked) throw new SetupError(`code-server ended. See ${path.join(profile, 'server.log')}.`);
}

await main(async () => {
  const { values } = parseArgs({ options: { 'no-open': { type: 'boolean' }, browser: { type: 'boolean' } } });
  const desktop = values.browser ? undefined : findDesktop();
  await ensureSystemTools([python, ...(desktop || values['no-open'] ? [] : codeServerNeeds())]);
  await build();
  await ensureExampleVenv();
  if (values['no-open']) return;
  await (desktop ? openInDesktop(desktop) : serveInBrowser());
});
