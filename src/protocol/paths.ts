// How users and systems spell paths.

/** `~` is the home folder, as in the Python extension's settings and in the files of Python's tools. */
export function expandHome(file: string, home: string): string {
  return file.replace(/^~(?=$|[\\/])/, () => home);
}

/** For comparing paths. Windows and macOS ignore case. */
export function foldCase(file: string, platform: string): string {
  return platform === 'win32' || platform === 'darwin' ? file.toLowerCase() : file;
}
