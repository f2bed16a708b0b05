import * as path from 'node:path';
import { foldCase } from '../protocol/paths';

/** True for the folder itself too. */
export function isWithin(folder: string, file: string, platform = process.platform): boolean {
  const paths = platform === 'win32' ? path.win32 : path.posix;
  const relative = paths.relative(foldCase(folder, platform), foldCase(file, platform));
  return relative.split(paths.sep)[0] !== '..' && !paths.isAbsolute(relative);
}
