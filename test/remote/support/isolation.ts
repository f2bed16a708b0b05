// Another side on this machine: namespaces with no network, in which nothing of ours is to be seen.
import { chmodSync } from 'node:fs';
import path from 'node:path';
import { Project, python as testPython, repository } from '../../support/project';

export const remoteRoot = '/mnt/app';

const script = `
  #!/bin/sh -e
  side=$(dirname "$0")
  mount -t tmpfs none /mnt
  mkdir /mnt/app /mnt/venv /mnt/home /mnt/lib
  mount --bind "$PROJECT" /mnt/app
  mount --bind "$VENV" /mnt/venv
  mount --bind "$side/home" /mnt/home
  mount --bind "$side/lib" /mnt/lib
  cd /mnt/app
  for ours in "$REPOSITORY" "$PROJECT"; do mount -t tmpfs none "$ours"; done
  exec env -i HOME=/mnt/home PATH=/mnt/venv/bin:/usr/bin:/bin PYTHONPATH=/mnt/lib PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 "$@"
`;

export class Isolated {
  /** Its `home` is that side's, and its `lib` is on `sys.path` there. */
  readonly side = new Project({ 'enter.sh': script, 'home/.keep': '', 'lib/.keep': '' });
  readonly launcher: string[];

  constructor(projectRoot: string, { ownPids = false, python = testPython } = {}) {
    chmodSync(this.side.path('enter.sh'), 0o755);
    const venv = path.dirname(path.dirname(python));
    this.launcher = [
      ...['env', `PROJECT=${projectRoot}`, `VENV=${venv}`, `REPOSITORY=${repository}`],
      ...[
        'unshare',
        '--map-root-user',
        '--mount',
        '--net',
        ...(ownPids ? ['--pid', '--fork', '--mount-proc'] : []),
      ],
      this.side.path('enter.sh'),
    ];
  }

  get attributes() {
    return { launcher: this.launcher, python: 'python' };
  }
}
