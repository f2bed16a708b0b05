import path from 'node:path';
import { defineConfig } from '@playwright/test';
import { results } from '../../scripts/setup/paths.mjs';
import { chromiumOptions } from '../../scripts/vscode/testServer.mjs';

export default defineConfig({
  globalSetup: './support/globalSetup.mjs',
  outputDir: path.join(results, 'ui'),
  reporter: [['list'], ['junit', { outputFile: path.join(results, 'ui', 'junit.xml') }]],
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  // The workbench takes the focus at moments of its own. A test that needed its retry is reported as flaky.
  retries: process.env.CI ? 1 : 0,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: { launchOptions: chromiumOptions(), actionTimeout: 30_000 },
});
