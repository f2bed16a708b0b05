// marshmallow's own suite, with one misspelt attribute behind some ninety failures.
import { ensureOwnPython } from '../suites/environments';
import { checkOut, suites } from '../suites/suites';
import { python } from '../support/project';
import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';

const fields = 'src/marshmallow/fields.py';

test.use({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  project: async ({}, use) => {
    const suite = suites.find(({ name }) => name === 'marshmallow')!;
    const { project } = await checkOut(suite, python);
    project.write(fields, project.read(fields).replace('(ret) if self.as_string', '(ret) if self.as_str'));
    const settings = {
      'assertpoint.python': await ensureOwnPython(suite.name, suite.needs!),
      // pytest would spend most of the run on ninety long tracebacks.
      'assertpoint.args': ['--tb=line'],
      'assertpoint.env': { PYTHONPATH: 'src' },
    };
    project.write('.vscode/settings.json', JSON.stringify(settings));
    await use(project.root);
  },
});
// The first time, it downloads the suite.
test.setTimeout(400_000);

test('Debug Tests and Resume all like this take a whole suite with one bug to its end', async ({
  vscode,
}) => {
  const { testing, editor, debug } = vscode;
  const panel = new PanelPage(vscode.page);
  await vscode.page.setViewportSize({ width: 1280, height: 720 });
  await testing.show();
  await expect(testing.row('marshmallow')).toBeVisible({ timeout: 120_000 });

  await testing.titleButton('Debug Tests').click();
  await expect(panel.status).toHaveText('Paused', { timeout: 120_000 });
  await editor.expectPausedOn('if self.as_str else');
  await panel.choose('Resume all like this');

  await expect(debug.toolbar).toBeHidden({ timeout: 120_000 });
  await expect(panel.facts).toContainText('92 failures in 1 group');
  await expect(panel.groups).toContainText(['92 AttributeError at fields.py:']);
  await testing.show();
  await expect(testing.summary).toHaveText('1100/1192');
});
