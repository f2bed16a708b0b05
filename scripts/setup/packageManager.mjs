// The system's package manager: installs where that needs no password, and else gives the command to type.
import { onPath, probe, run, SetupError } from './command.mjs';

/** `names` has the packages that a manager calls otherwise than Debian does. */
const managers = [
  {
    command: 'apt-get',
    refresh: ['update'],
    install: ['install', '--yes', '--no-install-recommends'],
    names: {},
  },
  {
    command: 'dnf',
    install: ['install', '--assumeyes'],
    names: { 'g++': 'gcc-c++', procps: 'procps-ng', 'python3-venv': 'python3' },
  },
  {
    command: 'pacman',
    install: ['--sync', '--needed', '--noconfirm'],
    names: { 'g++': 'gcc', procps: 'procps-ng', python3: 'python', 'python3-venv': 'python' },
  },
  {
    command: 'zypper',
    install: ['--non-interactive', 'install'],
    names: { 'g++': 'gcc-c++', 'python3-venv': 'python3' },
  },
  { command: 'apk', install: ['add'], names: { 'python3-venv': 'python3' } },
  {
    command: 'brew',
    asUser: true,
    install: ['install'],
    names: { chromium: 'google-chrome', 'g++': 'gcc', python3: 'python', 'python3-venv': 'python' },
  },
];

const isRoot = () => process.getuid?.() === 0;
const findManager = () => managers.find(({ command }) => onPath(command));

function commandsFor({ command, refresh, install, names }, packages) {
  const ownName = (name) => {
    // Debian has a venv package for each Python.
    const general = name.replace(/^python3\.\d+-/, 'python3-');
    return names[general] ?? name;
  };
  const installing = [command, ...install, ...new Set(packages.map(ownName))];
  return refresh ? [[command, ...refresh], installing] : [installing];
}

/** What to type to get `packages`, which have Debian's names. */
export function installAdvice(packages) {
  const manager = findManager();
  if (!manager) return `Install ${packages.join(', ')}, then try again.`;
  const sudo = manager.asUser || isRoot() ? [] : ['sudo'];
  const lines = commandsFor(manager, packages).map((words) => [...sudo, ...words].join(' '));
  return `Run this, then try again:\n\n  ${lines.join(' && ')}\n`;
}

/** The words to put before the manager's command, or undefined if it would ask for a password. */
function privilegesFor(manager) {
  if (manager.asUser || isRoot()) return [];
  // -k: a password that was typed a moment ago was meant for something else.
  const sudo = ['sudo', '-k', '-n'];
  return probe(sudo[0], [...sudo.slice(1), 'true']) === undefined ? undefined : sudo;
}

/** `missing` says what the packages are for, as the first line of an error. */
export async function installPackages(packages, missing) {
  const manager = findManager();
  const privileges = manager && privilegesFor(manager);
  if (!privileges) throw new SetupError(`${missing}\n${installAdvice(packages)}`);
  console.log(`${missing} Installing with ${manager.command}.`);
  for (const words of commandsFor(manager, packages)) {
    const [command, ...args] = [...privileges, 'env', 'DEBIAN_FRONTEND=noninteractive', ...words];
    await run(command, args);
  }
}
