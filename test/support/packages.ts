import { execFileSync } from 'node:child_process';

/** An interpreter's site-packages. A `.pth` file that names it lends its packages to another environment. */
export function packagesOf(python: string): string {
  return execFileSync(python, ['-c', 'import site; print(site.getsitepackages()[0])'], {
    encoding: 'utf8',
  }).trim();
}
