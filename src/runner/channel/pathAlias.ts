import { realpathSync } from 'node:fs';
import { foldCase } from '../../protocol/paths';
import type { RuntimeOptions } from '../../protocol/runtime';
import type { Machine } from './machine';

/** Rewrites a path in the folder `from` as a path in the folder `to`. Any other path is returned unchanged. */
export function respell(file: string, from: string, to: string, platform = process.platform): string {
  const fold = (text: string) => foldCase(platform === 'win32' ? text.replaceAll('\\', '/') : text, platform);
  const isInside = `${fold(file)}/`.startsWith(`${fold(from)}/`);
  return isInside ? to + file.slice(from.length) : file;
}

/**
 * The editor knows files by the path that was opened. Python resolves symbolic links in its working
 * folder. On macOS it also gets the disk's own case, and on Windows perhaps another drive letter's.
 */
export class PathAlias implements Machine {
  readonly isRemote = false;
  readonly real: string;

  constructor(readonly opened: string) {
    // Only the native function corrects the case. On Windows it would also resolve a mapped drive.
    this.real = (process.platform === 'darwin' ? realpathSync.native : realpathSync)(opened);
  }

  get isLink(): boolean {
    return this.real !== this.opened;
  }

  adapt(options: RuntimeOptions): RuntimeOptions {
    const real = (tests: string[]) => tests.map((test) => respell(test, this.opened, this.real));
    return { ...options, tests: real(options.tests), exclude: real(options.exclude) };
  }

  stringify(message: object): string {
    return JSON.stringify(message);
  }

  parse(json: string): unknown {
    if (!this.isLink && process.platform === 'linux') return JSON.parse(json);
    return JSON.parse(json, (key, value: unknown) =>
      key === 'path' && typeof value === 'string' ? respell(value, this.real, this.opened) : value,
    );
  }
}
