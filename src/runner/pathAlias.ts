import { realpathSync } from 'node:fs';
import { foldCase } from '../protocol/paths';

/** A file in the folder `from`, as a file in the folder `to`. Any other comes back as it is. */
export function respell(file: string, from: string, to: string, platform = process.platform): string {
  const fold = (text: string) => foldCase(platform === 'win32' ? text.replaceAll('\\', '/') : text, platform);
  const isInside = `${fold(file)}/`.startsWith(`${fold(from)}/`);
  return isInside ? to + file.slice(from.length) : file;
}

/**
 * The editor knows files by the path that was opened. Python resolves symbolic links in its working
 * folder. On macOS it also gets the disk's own case, and on Windows perhaps another drive letter's.
 */
export class PathAlias {
  readonly real: string;

  constructor(readonly opened: string) {
    // Only the native function corrects the case. On Windows it would also see through a mapped drive.
    this.real = (process.platform === 'darwin' ? realpathSync.native : realpathSync)(opened);
  }

  get isLink(): boolean {
    return this.real !== this.opened;
  }

  toReal(file: string): string {
    return respell(file, this.opened, this.real);
  }

  /** Parses JSON, and converts the value of every `path` key. */
  parse(json: string): unknown {
    if (!this.isLink && process.platform === 'linux') return JSON.parse(json);
    return JSON.parse(json, (key, value: unknown) =>
      key === 'path' && typeof value === 'string' ? respell(value, this.real, this.opened) : value,
    );
  }
}
