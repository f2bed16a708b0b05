// Flask-Security, with a bug whose wrong value reaches the test through a database.
import { prepare, suites } from '../suites/suites';
import { pythonMinor } from '../support/rewinding';
import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';

const faulty = 'user.login_count + 1 if user.login_count else 0';

test.use({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  project: async ({}, use) => {
    const { python, checkout } = await prepare(suites.find(({ name }) => name === 'flask-security')!);
    const { project } = checkout;
    project.replace('flask_security/utils.py', faulty.replace('else 0', 'else 1'), faulty);
    const settings = {
      'assertpoint.python': python,
      'assertpoint.args': ['tests/test_trackable.py'],
      'assertpoint.env': { PYTEST_DISABLE_PLUGIN_AUTOLOAD: '' },
      'assertpoint.record': pythonMinor(python) < 12 ? 'always' : undefined,
    };
    project.write('.vscode/settings.json', JSON.stringify(settings));
    await use(project.root);
  },
});
// The first time, it downloads the project.
test.setTimeout(400_000);

test('one click leads from the assert to the faulty line, three requests earlier', async ({
  vscode,
}, info) => {
  const { editor, debug, page } = vscode;
  const panel = new PanelPage(page);
  await page.setViewportSize({ width: 1280, height: 720 });
  await editor.open('tests/test_trackable.py');
  await editor.debugTest('def test_trackable_flag');
  await expect(panel.status).toHaveText('Paused', { timeout: 120_000 });
  await editor.expectPausedOn('assert user.login_count == 2');
  await page.screenshot({ path: info.outputPath('failure.png') });

  const reason = panel.reasons.filter({ hasText: 'login_user last assigned login_count' });
  await expect(reason).toBeInViewport({ ratio: 1 });
  await reason.getByRole('button').click();
  await editor.expectPausedOn(faulty);
  await expect(panel.pastBar).toContainText('In the past, at utils.py:');
  await page.screenshot({ path: info.outputPath('cause.png') });
  await debug.show();
  await expect(debug.frames.first()).toHaveText('login_user (past)');

  await editor.rightClickWord('user.current_login_ip = new_current_ip', 'new_current_ip');
  await vscode.workbench.choose('Go to Last Change');
  await editor.expectPausedOn('old_current_ip, new_current_ip =');
  await debug.chooseForWatched('new_current_login', /^datetime/, 'Go to Last Change');
  await editor.expectPausedOn('old_current_login, new_current_login = (');
});
