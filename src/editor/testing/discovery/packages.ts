// Notices a package being installed into a project's virtual environment, or removed from it.
import { readdirSync, watch, type FSWatcher } from 'node:fs';
import * as path from 'node:path';
import { environmentFolders } from '../../../protocol/names';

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

/** VS Code's own watcher never hears from folders that were made as quickly as `venv` makes them. */
export class PackageWatcher {
  private watchers: FSWatcher[] = [];

  constructor(
    private readonly roots: string[],
    private readonly onChange: () => void,
  ) {}

  /** Watches the environments that exist now. */
  renew(): void {
    this.dispose();
    const environments = [...new Set(this.roots)].flatMap((root) =>
      environmentFolders.map((name) => path.join(root, name)),
    );
    for (const folder of environments.flatMap(packageFoldersOf)) {
      try {
        const watcher = watch(folder, (_, name) => installationRecord.test(name ?? '') && this.onChange());
        this.watchers.push(watcher.on('error', () => watcher.close()));
      } catch {
        // It is gone, or the system has no watches left. Refresh Tests still works.
      }
    }
  }

  dispose(): void {
    for (const watcher of this.watchers) watcher.close();
    this.watchers = [];
  }
}
