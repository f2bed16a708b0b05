// What set-up says and does on a machine that lacks something. PATH holds only what a test puts there.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { describe, test } from 'node:test';
import { Project, repository } from '../../support/project';

function nodeWith(programs: Record<string, string>, ...args: string[]) {
  const bin = new Project({});
  for (const [name, script] of Object.entries(programs)) {
    bin.write(name, `#!/bin/sh\n${script}`);
    chmodSync(bin.path(name), 0o755);
  }
  return spawnSync(process.execPath, args, { cwd: repository, env: { PATH: bin.root }, encoding: 'utf8' });
}

describe('on a bare machine', { skip: process.platform !== 'linux' && 'It is about Linux.' }, () => {
  for (const script of ['start', 'test']) {
    test(`npm ${script} names all that is missing before it does any work`, () => {
      const { status, stdout, stderr } = nodeWith({}, `scripts/${script}.mjs`);
      assert.match(stderr, /^Missing: Python 3.10 or newer with its venv module, ps\b/);
      assert.match(stderr, /Install python3, python3-venv, procps\b/);
      assert.deepEqual([status, stdout], [1, '']);
    });
  }

  for (const [manager, command] of Object.entries({
    'apt-get': 'apt-get update && apt-get install --yes --no-install-recommends g++ procps python3.12-venv',
    dnf: 'dnf install --assumeyes gcc-c++ procps-ng python3',
    pacman: 'pacman --sync --needed --noconfirm gcc procps-ng python',
    zypper: 'zypper --non-interactive install gcc-c++ procps python3',
    apk: 'apk add g++ procps python3',
  })) {
    test(`a user whose sudo wants a password is given the command for ${manager}`, () => {
      const asUser = `
        import { installPackages } from './scripts/setup/packageManager.mjs';
        process.getuid = () => 1000;
        await installPackages(['g++', 'procps', 'python3.12-venv'], 'Missing.').catch((error) => console.log(error.message));`;
      const { stdout } = nodeWith({ [manager]: '', sudo: 'exit 1' }, '--input-type=module', '--eval', asUser);
      const typed = `sudo ${command.replace('&&', '&& sudo')}`;
      assert.equal(stdout.trim(), `Missing.\nRun this, then try again:\n\n  ${typed}`);
    });
  }
});
