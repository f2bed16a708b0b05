// What tests need to know of the machine and the Python that they run on.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import type { TestContext } from 'node:test';
import { python } from './project';

export const isWindows = process.platform === 'win32';

/** The options of a test that needs what Windows does not have. */
export const needs = (feature: string, isNeeded = true) => ({
  skip: isWindows && isNeeded && `Windows has no ${feature}`,
});

/** The text of an expression, which can use `os` and `sys`. */
export function askPython(expression: string): string {
  return execFileSync(python, ['-c', `import os, sys; print(${expression})`], { encoding: 'utf8' }).trim();
}

/** A process that runs `hold` has a connection to this one for as long as it lives. */
export async function lifeline(t: TestContext) {
  const server = net.createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const { port } = server.address() as net.AddressInfo;
  const connected = once(server, 'connection').then(([socket]) => socket as net.Socket);
  t.after(() => void connected.then((socket) => socket.destroy()));
  const ended = connected.then(
    (socket) =>
      new Promise((resolve) =>
        socket
          .on('error', () => 0)
          .on('close', resolve)
          .resume(),
      ),
  );
  return { hold: `import socket; line = socket.create_connection(('127.0.0.1', ${port}))`, connected, ended };
}
