// The actions' default keys, read from the manifest so that the buttons' tooltips cannot drift from it.
import { actions } from '../../protocol/names';
import type { Update } from '../../protocol/panel';

export interface Manifest {
  contributes?: { keybindings?: { command: string; key: string; mac?: string }[] };
}

export function shortcutsOf(manifest: Manifest, platform: NodeJS.Platform): Update['shortcuts'] {
  const shortcuts: Update['shortcuts'] = {};
  for (const action of actions) {
    const binding = manifest.contributes?.keybindings?.find(
      (each) => each.command === `assertpoint.${action}`,
    );
    const keys = (platform === 'darwin' ? binding?.mac : undefined) ?? binding?.key;
    if (keys) shortcuts[action] = keys.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
  }
  return shortcuts;
}
