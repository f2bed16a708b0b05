// One code-server for the whole run, with a clean profile.
import path from 'node:path';
import { packVsix } from '../../../scripts/build/vsix.mjs';
import { root } from '../../../scripts/setup/paths.mjs';
import { scratchFolder } from '../../../scripts/setup/scratch.mjs';
import { startTestServer, windowUrl } from '../../../scripts/vscode/testServer.mjs';

// Whatever pops up unasked could cover the thing that a test is about to click.
const settings = {
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'terminal.integrated.gpuAcceleration': 'off',
  'window.commandCenter': false,
  'workbench.colorTheme': 'Dark Modern',
  'workbench.reduceMotion': 'on',
  'workbench.tree.enableStickyScroll': false,
};

export default async function globalSetup() {
  // Playwright tears down after Ctrl+C only. Exiting ends the server too, which dying of a signal would not.
  for (const signal of ['SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));
  const scratch = scratchFolder('ui');
  const fromDist = Boolean(process.env.ASSERTPOINT_TEST_DIST);
  const profile = path.join(scratch, 'profile');
  const vsix = fromDist ? undefined : await packVsix(scratch);
  // The plugins in the test environment would add a second to each of the many runs.
  const env = { PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1' };
  const server = await startTestServer({ profile, settings, vsix, env });
  console.log(`code-server with ${fromDist ? 'the working tree' : `${path.basename(vsix)} installed`}`);

  process.env.ASSERTPOINT_UI_SCRATCH = scratch;
  process.env.ASSERTPOINT_UI_URL = windowUrl(
    server.url,
    '',
    fromDist ? { extensionDevelopmentPath: root } : {},
  );
  return () => server.stop();
}
