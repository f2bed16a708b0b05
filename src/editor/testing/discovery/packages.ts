// Notices a package being installed into a project's environment, or removed from it.
import { readdirSync, watch, type FSWatcher } from 'node:fs';
import * as path from 'node:path';

/** An installer writes these after the package's code. */
const installationRecord = /\.(dist-info|egg-info|pth)$/;

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function packageFoldersOf(environment: string): string[] {
  const lib = path.join(environment, 'lib');
  return namesIn(lib).flatMap((name) => {
    if (name === 'site-packages') return path.join(lib, name);
    return name.startsWith('python') ? path.join(lib, name, 'site-packages') : [];
  });
}

/** VS Code's own watcher gets no events from folders that were made as quickly as `venv` makes them. */
export class PackageWatcher {
  private watchers: FSWatcher[] = [];

  constructor(private readonly onChange: () => void) {}

  /** Watches the environments that these interpreters belong to. */
  renew(interpreters: string[]): void {
    this.dispose();
    // conda on Windows has the interpreter in the environment's own folder.
    const environments = [
      ...new Set(interpreters.flatMap((python) => [path.join(python, '..'), path.join(python, '../..')])),
    ];
    for (const folder of environments.flatMap(packageFoldersOf)) {
      try {
        const watcher = watch(folder, (_, name) => installationRecord.test(name ?? '') && this.onChange());
        this.watchers.push(watcher.on('error', () => watcher.close()));
      } catch {
        // The folder is gone, or the system has no watches left. Refresh Tests still works.
      }
    }
  }

  dispose(): void {
    for (const watcher of this.watchers) watcher.close();
    this.watchers = [];
  }
}
