// Each runner's shared set-up is watched, so that an edit of what ran there is not swapped in.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { frameworkProjects } from '../support/editing';
import { askPython } from '../support/machine';
import { debug } from '../support/session';

const monitoring = { skip: askPython('sys.version_info < (3, 12)') === 'True' && 'It needs sys.monitoring' };
const shop = 'def rate():\n    return 5';

// The first test has run the function before the set-up does.
const withFixture = `
  import pytest, shop

  @pytest.fixture(scope="module")
  def kept():
      return shop.rate()

  def test_a():
      assert shop.rate()

  def test_b(kept):
      assert shop.rate() == 7

  def test_c(kept):
      assert kept == 7
`;

const withClasses = `
  import shop, unittest

  class First(unittest.TestCase):
      def test_a(self):
          self.assertTrue(shop.rate())

  class Second(unittest.TestCase):
      @classmethod
      def setUpClass(cls):
          cls.kept = shop.rate()

      def test_b(self):
          self.assertEqual(shop.rate(), 7)

      def test_c(self):
          self.assertEqual(self.kept, 7)
`;

const runners: [name: string, tests: string, attributes: object][] = [
  ...Object.entries(frameworkProjects).map(([name, { attributes }]): [string, string, object] => [
    name,
    name === 'pytest' ? withFixture : withClasses,
    attributes,
  ]),
  ['xdist', withFixture, { args: ['-p', 'xdist.plugin', '-n', '1'] }],
];

for (const [name, tests, attributes] of runners) {
  test(`${name}: a function that a shared set-up has run needs a new Python`, monitoring, async (t) => {
    const session = await debug(t, { 'shop.py': shop, 'test_it.py': tests, 'settings.py': '' }, attributes);
    const stop = await session.stop();
    session.project.replace('shop.py', '5', '7');
    await assert.rejects(session.resolve(stop, 'retry'), /`rate` ran in a fixture that many tests share/);
    await session.resolve(stop, 'restartTest');
    await session.end();
    assert.deepEqual(session.outcomes, { test_a: 'passed', test_b: 'passed', test_c: 'passed' });
  });
}

test('a function that has failed in a shared fixture is fixed there by Retry', async (t) => {
  const session = await debug(
    t,
    { 'shop.py': shop.replace('5', '7 // 0'), 'test_it.py': withFixture },
    {
      tests: ['test_it.py::test_c'],
    },
  );
  const stop = await session.stop();
  session.project.replace('shop.py', ' // 0', '');
  await session.resolve(stop, 'retry');
  assert.equal(await session.end(), 0);
});

test('an edited fixture of one test keeps the process', async (t) => {
  const session = await debug(t, {
    'test_it.py': `
      import pytest

      @pytest.fixture(scope="function")
      def rate():
          yield 5

      def test_a(rate):
          assert rate == 7
    `,
  });
  const stop = await session.stop();
  session.project.replace('test_it.py', '5', '7');
  await session.resolve(stop, 'restartTest');
  assert.equal(await session.end(), 0);
  assert.equal(session.bodies('assertpoint/environment').length, 1);
  assert.doesNotMatch(session.output, /new Python/);
});

test('a new test is not swapped in, whatever names the configuration gives to tests', async (t) => {
  const session = await debug(t, {
    'pytest.ini': '[pytest]\npython_functions = check_*',
    'test_it.py': 'def check_a():\n    assert 0',
  });
  const stop = await session.stop();
  session.project.replace('test_it.py', 'def check_a', 'def check_b():\n    pass\n\ndef check_a');
  await assert.rejects(session.resolve(stop, 'retry'), /`check_b` is new, and the runner has collected/);
});
