import fs from 'node:fs';
import path from 'node:path';

/** A folder to copy, or the text of each file by its path. */
export type ProjectSource = string | Record<string, string>;

export const examples = path.resolve(__dirname, '../../../examples');

/** A temporary project that tests may change. */
export class Project {
  constructor(
    readonly folder: string,
    source: ProjectSource,
  ) {
    fs.mkdirSync(folder, { recursive: true });
    if (typeof source === 'string') {
      const filter = (file: string) => !/(\.venv|__pycache__|\.pytest_cache)$/.test(file);
      fs.cpSync(source, folder, { recursive: true, filter });
    } else {
      for (const [file, text] of Object.entries(source)) this.write(file, text);
    }
  }

  path(file: string): string {
    return path.join(this.folder, file);
  }

  read(file: string): string {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  write(file: string, text: string): void {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), text);
  }

  /** The number of the first line that holds `text`. */
  lineOf(file: string, text: string): number {
    const index = this.read(file)
      .split('\n')
      .findIndex((line) => line.includes(text));
    if (index < 0) throw new Error(`No line of ${file} holds ${JSON.stringify(text)}.`);
    return index + 1;
  }
}
