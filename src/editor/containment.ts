import * as path from 'node:path';

/** True for the folder itself too. */
export function isWithin(folder: string, file: string, platform: path.PlatformPath = path): boolean {
  const relative = platform.relative(folder, file);
  return relative.split(platform.sep)[0] !== '..' && !platform.isAbsolute(relative);
}
