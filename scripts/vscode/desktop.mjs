import fs from 'node:fs';
import path from 'node:path';
import { allOnPath } from '../setup/command.mjs';

const usualCommands = [
  '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code',
  '/snap/code/current/usr/share/code/bin/code',
];

// From the folder of the `code` script, on Linux, Windows and macOS.
const executables = ['../code', '../Code.exe', '../../../MacOS/Code', '../../../MacOS/Electron'];

/** The executable of an installed desktop VS Code, if there is one and a screen to show it on. */
export function findDesktop() {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return undefined;
  return [...allOnPath('code'), ...usualCommands.filter((command) => fs.existsSync(command))]
    .map((command) => path.dirname(fs.realpathSync(command)))
    .flatMap((folder) => executables.map((executable) => path.resolve(folder, executable)))
    .find((file) => fs.statSync(file, { throwIfNoEntry: false })?.isFile());
}
