// Converts paths between this machine and a remote machine, which may use only the mapped folders.
import { realpathSync } from 'node:fs';
import path from 'node:path';
import { isRemotePath, markRemote, unmarkRemote } from '../../protocol/remotePath';

export interface Mapping {
  localRoot: string;
  remoteRoot: string;
}

/** Such as `<string>`. */
const noFile = /^(<[^/\\]*>)?$/;

export const styleOf = (absolute: string) => (absolute.startsWith('/') ? path.posix : path.win32);

/** Undefined unless `file` is `folder` or lies in it. */
function partsWithin(folder: string, file: string, style: path.PlatformPath): string[] | undefined {
  const relative = style.relative(folder, file);
  const parts = relative.split(style.sep);
  return parts[0] === '..' || style.isAbsolute(relative) ? undefined : parts;
}

function realOf(file: string): string | undefined {
  try {
    return realpathSync.native(file);
  } catch {
    return undefined;
  }
}

/** The parts of the mappings that lie in the `trusted` folders, also once links are followed. */
export function confine(mappings: Mapping[], trusted: string[], remote: path.PlatformPath): Mapping[] {
  return mappings.flatMap((mapping) => {
    const real = path.isAbsolute(mapping.localRoot) ? realOf(mapping.localRoot) : undefined;
    return trusted.flatMap((folder) => {
      const realFolder = realOf(folder);
      if (real === undefined || realFolder === undefined) return [];
      if (partsWithin(realFolder, real, path)) return mapping;
      const parts = partsWithin(real, realFolder, path);
      return parts ? { localRoot: folder, remoteRoot: remote.join(mapping.remoteRoot, ...parts) } : [];
    });
  });
}

export class PathMap {
  private readonly remote: path.PlatformPath;
  private readonly realRoots: string[];

  constructor(
    readonly mappings: Mapping[],
    private readonly remoteCwd: string,
  ) {
    this.remote = styleOf(remoteCwd);
    this.realRoots = mappings.flatMap(({ localRoot }) => realOf(localRoot) ?? []);
  }

  /** A file is marked as remote if it does not exist here, or if a symbolic link leads out of the mapped folders. */
  toLocal(file: string): string {
    if (noFile.test(file)) return file;
    const absolute = this.remote.resolve(this.remoteCwd, file);
    for (const { localRoot, remoteRoot } of this.innermostFirst('remoteRoot')) {
      const parts = partsWithin(remoteRoot, absolute, this.remote);
      const local = parts && path.join(localRoot, ...parts);
      if (local && this.isShared(local)) return local;
    }
    // A backslash is an ordinary character on the remote machine, but may be a separator here.
    return markRemote(path.posix.normalize(`/${absolute.replaceAll('\\', '/')}`));
  }

  /** Undefined outside the mapped folders. */
  toRemote(file: string): string | undefined {
    if (isRemotePath(file)) return this.remote.normalize(unmarkRemote(file));
    for (const { localRoot, remoteRoot } of path.isAbsolute(file) ? this.innermostFirst('localRoot') : []) {
      const parts = partsWithin(localRoot, file, path);
      if (parts) return this.remote.join(remoteRoot, ...parts);
    }
    return undefined;
  }

  /** For an argument or a variable, such as `--junitxml=/project/out.xml`. */
  inText(text: string): string {
    const roots = this.innermostFirst('localRoot').map(({ localRoot }) =>
      localRoot.replace(/[^\w\s]/g, '\\$&'),
    );
    const inFolder = new RegExp(
      `(?<=^|[\\s=:;,"'])(${roots.join('|')})(?=$|[\\\\/\\s:;,"'])([\\\\/][^\\s:;,"']*)?`,
      'g',
    );
    return text.replace(inFolder, (_, root: string, rest: string = '') => {
      return (this.toRemote(root) ?? root) + rest.replaceAll(path.sep, this.remote.sep);
    });
  }

  private isShared(local: string): boolean {
    const real = realOf(local);
    return real !== undefined && this.realRoots.some((root) => partsWithin(root, real, path));
  }

  private innermostFirst(key: keyof Mapping): Mapping[] {
    return this.mappings.toSorted((a, b) => b[key].length - a[key].length);
  }
}
