// A VS Code profile of our own, so that nothing reads or changes the user's.
import fs from 'node:fs';
import path from 'node:path';

const quietSettings = {
  'chat.disableAIFeatures': true,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'git.openRepositoryInParentFolders': 'never',
  'remote.autoForwardPorts': false,
  'telemetry.telemetryLevel': 'off',
  'workbench.enableExperiments': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
};

/** Keeps the settings of a profile that exists. Gives the arguments that select it. */
export function ensureProfile(folder, settings = {}) {
  const file = path.join(folder, 'data', 'User', 'settings.json');
  if (!fs.existsSync(file)) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, JSON.stringify({ ...quietSettings, ...settings }, null, 2));
  }
  return ['--user-data-dir', path.join(folder, 'data'), '--extensions-dir', path.join(folder, 'extensions')];
}

/** Copies the logs of the server, the extension hosts and the output channels into `folder`. */
export function keepLogs(profile, folder) {
  for (const source of [path.join(profile, 'server.log'), path.join(profile, 'data', 'logs')]) {
    if (!fs.existsSync(source)) continue;
    fs.cpSync(source, path.join(folder, path.basename(source)), { recursive: true });
  }
}
