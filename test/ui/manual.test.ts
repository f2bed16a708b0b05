import { Documents } from './pages/documents';
import { expect, test } from './support/fixtures';

test.use({ project: { 'notes.txt': '' } });

test("the extension's page has no broken picture, and its links lead to the manual", async ({ vscode }) => {
  test.skip(Boolean(process.env.ASSERTPOINT_TEST_DIST), 'Only the VSIX has this page.');
  const documents = new Documents(vscode.page, vscode.workbench);
  await documents.openExtensionPage('Assertpoint');
  await documents.content.getByRole('link', { name: 'xfail markers' }).first().click();
  await expect(documents.content.locator('h2:has(#page--xfail)')).toBeInViewport();
  expect(await documents.pictures()).toEqual([]);
});

test('Open Manual shows the pictures, and follows links', async ({ vscode }) => {
  const documents = new Documents(vscode.page, vscode.workbench);
  await vscode.workbench.command('Assertpoint: Open Manual');
  await expect.poll(async () => [...new Set(await documents.pictures().catch(() => []))]).toEqual([true]);
  await documents.content.getByRole('link', { name: 'Troubleshooting' }).click();
  await expect(documents.content.getByRole('heading', { name: 'Troubleshooting' })).toBeVisible();
});
