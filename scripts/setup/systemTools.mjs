// What neither npm nor pip can bring. Commands check all of it first, so that nobody waits for bad news.
import { existsSync } from 'node:fs';
import { onPath, probe, SetupError } from './command.mjs';
import { installPackages } from './packageManager.mjs';
import { findPython, hasVenvModule, venvPackage, wantedPython } from './python.mjs';

const program = (name, debianPackage = name) => ({
  label: name,
  isThere: () => onPath(name),
  packages: () => [debianPackage],
});

export const git = program('git');
export const make = program('make');
export const ps = program('ps', 'procps');
export const tar = program('tar');
export const ssh = program('ssh', 'openssh-client');
export const sshd = {
  ...program('sshd', 'openssh-server'),
  isThere: () => onPath('sshd') || existsSync('/usr/sbin/sshd'),
};
export const unshare = program('unshare', 'util-linux');
export const compiler = { ...program('g++'), label: 'a C++ compiler', isThere: () => onPath('g++', 'c++') };

export const python = {
  label: `${wantedPython} with its venv module`,
  isThere() {
    const found = findPython();
    return found && hasVenvModule(found);
  },
  packages() {
    const found = findPython();
    return found ? [venvPackage(found)] : ['python3', 'python3-venv'];
  },
};

/** macOS has stand-ins for these on PATH, which only offer to install the real ones. */
function requireXcodeTools(tools) {
  if (process.platform !== 'darwin' || !tools.some((tool) => [compiler, make, git].includes(tool))) return;
  if (probe('xcode-select', ['--print-path']) !== undefined) return;
  throw new SetupError(
    "Missing: Xcode's command line tools.\nRun this, then try again:\n\n  xcode-select --install\n",
  );
}

const labelsOf = (tools) => tools.map(({ label }) => label).join(', ');

/** Installs those of `tools` that are missing, or names them all in one error. */
export async function ensureSystemTools(tools) {
  requireXcodeTools(tools);
  const missing = [...new Set(tools)].filter((tool) => !tool.isThere());
  if (missing.length === 0) return;
  const packages = missing.flatMap((tool) => tool.packages());
  await installPackages(packages, `Missing: ${labelsOf(missing)}.`);
  const left = missing.filter((tool) => !tool.isThere());
  if (left.length > 0) {
    throw new SetupError(`This system's packages did not bring ${labelsOf(left)}. Put that on PATH.`);
  }
}
