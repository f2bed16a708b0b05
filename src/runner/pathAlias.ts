import { realpathSync } from 'node:fs';
import path from 'node:path';

/** Python resolves symbolic links in its working folder; the editor knows files by the path that was opened. */
export class PathAlias {
  readonly real: string;

  constructor(readonly opened: string) {
    this.real = realpathSync(opened);
  }

  get isNeeded(): boolean {
    return this.real !== this.opened;
  }

  toOpened(file: string): string {
    const isInside = file === this.real || file.startsWith(this.real + path.sep);
    return isInside ? this.opened + file.slice(this.real.length) : file;
  }

  toReal(file: string): string {
    const isInside = file === this.opened || file.startsWith(this.opened + path.sep);
    return isInside ? this.real + file.slice(this.opened.length) : file;
  }

  /** Parses JSON, and converts the value of every `path` key. */
  parse(json: string): unknown {
    if (!this.isNeeded) return JSON.parse(json);
    return JSON.parse(json, (key, value: unknown) =>
      key === 'path' && typeof value === 'string' ? this.toOpened(value) : value,
    );
  }
}
