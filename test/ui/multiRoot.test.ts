import { test } from './support/fixtures';

test.use({
  workspace: 'both.code-workspace',
  project: {
    'both.code-workspace': JSON.stringify({ folders: [{ path: 'orders' }, { path: 'stock' }] }),
    'orders/.vscode/settings.json': '{ "assertpoint.env": { "FOLDER": "orders" } }',
    'orders/test_orders.py': `import os

def test_order():
    assert os.environ["FOLDER"] == os.path.basename(os.getcwd()) == "orders"
`,
    'stock/.vscode/settings.json': '{ "assertpoint.framework": "unittest" }',
    'stock/test_stock.py': `import os, sys, unittest

class StockTest(unittest.TestCase):
    def test_level(self):
        self.assertNotIn("pytest", sys.modules)
        self.assertNotIn("FOLDER", os.environ)
        self.assertEqual(os.path.basename(os.getcwd()), "stock")
`,
  },
});

test('each folder runs with its own settings, and an edit makes only its results stale', async ({
  vscode,
}) => {
  const { testing, editor, project } = vscode;
  for (const name of ['test_order', 'test_level']) {
    await testing.start(name, 'Run Test');
    await testing.expectVerdict(name, 'Passed');
    await testing.expectStale(name, false);
  }

  await editor.open('orders/test_orders.py');
  await editor.replaceAndSave(`${project.read('orders/test_orders.py')}# edited\n`);
  await testing.expectStale('test_order', true);
  await testing.expectStale('test_level', false);
});
