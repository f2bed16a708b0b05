// An OpenSSH server on loopback, with keys of its own.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import net from 'node:net';
import which from 'which';
import { Project } from '../../support/project';

async function freePort(): Promise<number> {
  const server = net.createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** With the file `config`, the host `build` lets the user in, and `locked` does not. */
export async function startSshd() {
  const home = new Project({ banner: 'Authorised use only.' });
  for (const key of ['host', 'user', 'stranger'])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', home.path(key)]);
  const port = await freePort();
  home.write(
    'sshd_config',
    `
    ListenAddress 127.0.0.1:${port}
    HostKey ${home.path('host')}
    AuthorizedKeysFile ${home.path('user.pub')}
    PidFile none
    StrictModes no
    PasswordAuthentication no
    KbdInteractiveAuthentication no
    Banner ${home.path('banner')}
    SetEnv HOME=${home.root} PYTEST_DISABLE_PLUGIN_AUTOLOAD=1
    `,
  );
  home.write('known_hosts', `[127.0.0.1]:${port} ${home.read('host.pub')}`);
  home.write(
    'config',
    `
    Host build
      IdentityFile ${home.path('user')}
    Host locked
      IdentityFile ${home.path('stranger')}
    Host *
      HostName 127.0.0.1
      Port ${port}
      IdentitiesOnly yes
      IdentityAgent none
      UserKnownHostsFile ${home.path('known_hosts')}
    `,
  );
  // As root it insists on this folder, which only its system service would make.
  if (process.getuid?.() === 0) mkdirSync('/run/sshd', { recursive: true });
  const program = which.sync('sshd', { path: `${process.env.PATH}:/usr/sbin` });
  const server = spawn(program, ['-D', '-e', '-f', home.path('sshd_config')], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let printed = '';
  await new Promise((resolve, reject) => {
    server.stderr.on(
      'data',
      (chunk) => (printed += chunk).includes('Server listening') && resolve(undefined),
    );
    server.once('close', () => reject(new Error(`sshd did not start: ${printed}`)));
  });
  return { config: home.path('config'), stop: () => void server.kill() };
}
