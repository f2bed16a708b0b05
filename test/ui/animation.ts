// The README's animation. `node scripts/screenshots.mjs` runs this.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { applyPalette, GIFEncoder, quantize } from 'gifenc';
import { PNG } from 'pngjs';
import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';
import { oneBug } from './support/oneBug';

test.use({ project: oneBug });

test('fix.gif', async ({ vscode }) => {
  const { page, testing, workbench, editor, debug } = vscode;
  const panel = new PanelPage(page);
  const gif = GIFEncoder();
  const show = async (seconds: number) => {
    const { data, width, height } = PNG.sync.read(await page.screenshot());
    const pixels = new Uint8Array(data);
    const palette = quantize(pixels, 256);
    gif.writeFrame(applyPalette(pixels, palette), width, height, { palette, delay: seconds * 1000 });
  };
  await page.setViewportSize({ width: 1280, height: 640 });
  await testing.show();
  await expect(testing.row('project')).toBeVisible();
  await workbench.command('Test: Debug All Tests');
  await panel.expectPausedAt('assert label(order)');
  await editor.open('orders.py');
  await workbench.hideBottomPanel();
  await testing.show();
  await show(3);
  await editor.typeOver('pk', '');
  await show(0.6);
  await page.keyboard.type('id');
  await page.keyboard.press('Escape');
  await panel.action('Try the fix').hover();
  await show(2);
  await panel.action('Try the fix').click();
  await debug.expectEnded();
  await testing.show();
  await expect(testing.summary).toHaveText('69/69');
  await show(3);
  gif.finish();
  writeFileSync(path.resolve(__dirname, '../../media/screenshots/fix.gif'), gif.bytes());
});
