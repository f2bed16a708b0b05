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
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: { launchOptions: await chromiumOptions(), actionTimeout: 30_000 },
});
