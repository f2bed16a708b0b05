// Throw-away Python projects, written inline in a test.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const repository = path.resolve(__dirname, '../..');
export const cli = path.join(repository, 'dist/cli.js');
export const python = process.env.ASSERTPOINT_TEST_PYTHON ?? path.join(repository, '.cache/venv/bin/python');

/** Plugins take longer to load than most tests take to run, and the developer has a cache of their own. */
export const testEnv = {
  ...process.env,
  PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1',
  ASSERTPOINT_CACHE_DIR: path.join(repository, '.cache/bytecode'),
};

/** Variables that name a temporary folder which nobody can make, as it would lie in a file. */
export const withoutTemporaryFolder = { TMPDIR: path.join(cli, 'tmp'), TEMP: path.join(cli, 'tmp') };

const scratch = realpathSync(mkdtempSync(path.join(os.tmpdir(), 'assertpoint-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function dedent(text: string): string {
  const lines = text.replace(/^\n/, '').trimEnd().split('\n');
  const margin = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return `${lines.map((line) => line.slice(margin)).join('\n')}\n`;
}

export type Files = Record<string, string | Buffer>;

export class Project {
  readonly root: string;

  constructor(files: Files, name = 'project') {
    this.root = path.join(mkdtempSync(path.join(scratch, 'p')), name);
    mkdirSync(this.root);
    for (const [file, content] of Object.entries(files)) this.write(file, content);
  }

  path(file: string): string {
    return path.join(this.root, file);
  }

  write(file: string, content: string | Buffer): void {
    mkdirSync(path.dirname(this.path(file)), { recursive: true });
    writeFileSync(this.path(file), typeof content === 'string' && content ? dedent(content) : content);
  }

  replace(file: string, before: string, after: string): void {
    const text = this.read(file);
    if (!text.includes(before)) throw new Error(`${file} does not hold ${before}`);
    writeFileSync(
      this.path(file),
      text.replace(before, () => after),
    );
  }

  copyFrom(folder: string, into = '.'): void {
    cpSync(folder, this.path(into), { recursive: true });
  }

  read(file: string): string {
    return readFileSync(this.path(file), 'utf8');
  }

  /** The number of the first line that holds this text. */
  line(file: string, text: string): number {
    const index = this.read(file)
      .split('\n')
      .findIndex((line) => line.includes(text));
    if (index < 0) throw new Error(`${file} has no line with ${text}`);
    return index + 1;
  }
}
