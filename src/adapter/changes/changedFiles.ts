// Finds the files that the user has changed since one Python began. Nothing is read before the first pause.
import path from 'node:path';
import { read } from '../../runner/environment/projectFiles';
import { listFiles, type FileStatus, type Listing } from './listing';

/** Who can have written files since the last look. Tests write too, and their logs and databases are no edits. */
export type Writers = 'tests' | 'user' | 'both';

export interface Change {
  path: string;
  kind: 'created' | 'changed' | 'deleted';
}

/** The text of so many small files is kept, so that an undo or a save without a change is no edit. */
const mostKept = 300;
const largestKept = 32_000;
const manyFiles = 2000;
const runnerConfig = /^(\.?pytest\.(ini|toml)|pyproject\.toml|tox\.ini|setup\.cfg)$/;

/** A runner finds these files by their names, with no import that names them. */
export const isFoundByRunner = (file: string) => {
  const name = path.basename(file);
  return /^(test.*|.*_test|conftest)\.py$/.test(name) || runnerConfig.test(name);
};

export class ChangedFiles {
  private last: Listing | undefined;
  /** By path: whether the file existed before the user changed it. */
  private readonly edited = new Map<string, boolean>();
  private readonly writtenByTests = new Set<string>();
  private readonly savedInEditor = new Set<string>();
  private readonly originals = new Map<string, string | undefined>();

  constructor(
    private readonly roots: string[],
    private readonly leftOut: string,
    /** In milliseconds since the epoch. */
    readonly began: number,
  ) {}

  get hasLooked(): boolean {
    return this.last !== undefined;
  }

  get isLarge(): boolean {
    return (this.last?.files.size ?? 0) > manyFiles;
  }

  /** If false, there may be changes that `changes` lacks. */
  get isComplete(): boolean {
    return this.last?.isComplete ?? true;
  }

  get changes(): Change[] {
    return [...this.edited].flatMap(([path, existed]): Change[] => {
      if (!this.last?.files.has(path)) return existed ? [{ path, kind: 'deleted' }] : [];
      if (this.originals.has(path) && this.originals.get(path) === read(path)) return [];
      return [{ path, kind: existed ? 'changed' : 'created' }];
    });
  }

  /** The editor's word settles who wrote a file, also if it was saved while the tests ran. */
  noteSaved(files: string[]): void {
    for (const file of files) {
      this.savedInEditor.add(file);
      if (this.writtenByTests.delete(file)) this.edited.set(file, true);
    }
  }

  look(writers: Writers): void {
    const before = this.last;
    const now = (this.last = listFiles(this.roots, this.leftOut));
    for (const [file, status] of now.files) {
      const earlier = before?.files.get(file);
      if (earlier) {
        if (differ(earlier, status)) this.attribute(file, true, writers);
      } else if (before?.isComplete) {
        this.attribute(file, false, writers);
      } else if (status.ctimeMs > this.began) {
        this.attribute(file, status.birthtimeMs <= this.began, writers);
      } else if (!before && status.size <= largestKept && this.originals.size < mostKept) {
        this.originals.set(file, read(file));
      }
    }
    if (!now.isComplete) return;
    for (const file of before?.files.keys() ?? [])
      if (!now.files.has(file)) this.attribute(file, true, writers);
  }

  private attribute(file: string, existed: boolean, writers: Writers): void {
    if (this.edited.has(file)) return;
    if (this.isUsersChange(file, existed, writers)) {
      this.edited.set(file, existed);
    } else {
      this.writtenByTests.add(file);
      this.originals.delete(file);
    }
  }

  private isUsersChange(file: string, existed: boolean, writers: Writers): boolean {
    if (this.savedInEditor.has(file)) return true;
    if (this.writtenByTests.has(file)) return false;
    if (writers === 'user') return true;
    if (writers === 'both' && (existed || file.endsWith('.py'))) return true;
    // Tests make modules and small projects of their own, but do not rewrite the project's code.
    return existed ? file.endsWith('.py') || isFoundByRunner(file) : this.joinsTests(file);
  }

  /** A new test file or config counts in a folder that has files from before the run. */
  private joinsTests(file: string): boolean {
    if (!isFoundByRunner(file)) return false;
    const folder = path.dirname(file);
    return [...(this.last?.files ?? [])].some(
      ([other, { ctimeMs }]) => ctimeMs <= this.began && path.dirname(other) === folder,
    );
  }
}

const differ = (a: FileStatus, b: FileStatus) =>
  a.mtimeMs !== b.mtimeMs || a.ctimeMs !== b.ctimeMs || a.size !== b.size;
