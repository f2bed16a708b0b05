// The runner's reports and the exit code cover a whole run, however many Pythons it takes.
import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import type { FileCoverage } from '../../src/protocol/coverage';
import { debug } from '../support/session';

const shop =
  'TAX = 1\n\ndef first():\n    return 1\n\ndef last():\n    return TAX\n\ndef unused():\n    return 0';
const cases = (imports: string, base: string) => `
  ${imports}
  import shop

  class Case(${base}):
      def test_a(self):
          self.assertEqual(shop.first(), 1)

      def test_b(self):
          self.fail("as it was")

      def test_c(self):
          self.skipTest("not today")

      def test_d(self):
          self.assertEqual(shop.last(), 2)
`;
const plain = cases('import unittest', 'unittest.TestCase');

/** Resumes the first failure, and fixes the second with an edit that needs a new Python and moves every line. */
async function runInTwoPythons(t: TestContext, tests: string, attributes: object) {
  const session = await debug(t, { 'shop.py': shop, 'test_it.py': tests, 'settings.py': '' }, attributes);
  await session.resolve(await session.stop(), 'resume');
  const stop = await session.stop();
  session.project.replace('shop.py', 'TAX = 1', '# The rate.\nTAX = 2');
  await session.resolve(stop, 'tryFix');
  assert.equal(await session.end(), 1);
  assert.equal(session.bodies('assertpoint/result').length, 4);
  assert.doesNotMatch(session.output, /KeyboardInterrupt/);
  return session;
}

const allTests = ['test_a', 'test_b', 'test_c', 'test_d'];
const namesIn = (xml: string) => [...xml.matchAll(/<testcase[^>]* name="(\w+)"/g)].map((match) => match[1]);
const pytestCov = ['-p', 'pytest_cov.plugin', '--cov=shop', '--cov-report=term-missing'];
const junitRuns = {
  pytest: [plain, { args: ['--junitxml=junit.xml', ...pytestCov] }],
  xdist: [plain, { args: ['--junitxml=junit.xml', '-p', 'xdist.plugin', '-n', '1', ...pytestCov] }],
  nose2: [
    plain,
    { framework: 'nose2', args: ['--plugin=nose2.plugins.junitxml', '-X', '--junit-xml-path=junit.xml'] },
  ],
  absltest: [
    cases('from absl.testing import absltest', 'absltest.TestCase'),
    { framework: 'absltest', args: ['--xml_output_file=junit.xml'] },
  ],
} as const;

for (const [name, [tests, attributes]] of Object.entries(junitRuns)) {
  test(`${name}: JUnit XML has the tests of both Pythons, once each`, async (t) => {
    const session = await runInTwoPythons(t, tests, attributes);
    const xml = session.project.read('junit.xml');
    assert.deepEqual(namesIn(xml), allTests);
    assert.equal(xml.match(/<failure/g)?.length, 1);
    assert.match(xml, /as it was/);
    if ('framework' in attributes) return;
    assert.match(session.output, /1 failed, 2 passed, 1 skipped in/);
    assert.match(session.output, /shop\.py +7 +1 +86% +11\n/);
  });
}

test("django: the runner's summary counts the tests of both Pythons", async (t) => {
  const attributes = { framework: 'django', env: { DJANGO_SETTINGS_MODULE: 'settings' } };
  const session = await runInTwoPythons(
    t,
    cases('import django.test', 'django.test.SimpleTestCase'),
    attributes,
  );
  assert.match(session.output, /Ran 4 tests.*FAILED \(failures=1, skipped=1\)/s);
});

test('unittest: coverage has the lines of both Pythons, where they are after the edit', async (t) => {
  const session = await runInTwoPythons(t, plain, { framework: 'unittest', coverage: true });
  const { missing } = session
    .bodies<FileCoverage>('assertpoint/coverage')
    .find(({ path }) => path.endsWith('shop.py'))!;
  assert.deepEqual(missing, [11]);
});

for (const [name, [tests, attributes]] of Object.entries(junitRuns)) {
  test(`${name}: a test that is restarted in the same Python is in JUnit XML once`, async (t) => {
    const files = { 'shop.py': shop, 'test_it.py': tests.replace('shop.last(), 2', 'shop.last(), 1') };
    const session = await debug(t, files, attributes);
    const stop = await session.stop();
    session.project.replace('test_it.py', 'self.fail("as it was")', 'pass');
    await session.resolve(stop, 'restartTest');
    assert.equal(await session.end(), 0);
    assert.doesNotMatch(session.output, /new Python/);
    assert.deepEqual(namesIn(session.project.read('junit.xml')), allTests);
    assert.match(session.project.read('junit.xml'), / tests="4"/);
  });
}

test('what a test gave to record_property is kept once, across a restart and a new Python', async (t) => {
  const tests =
    'import shop\n\ndef test_a(record_property):\n    record_property("ticket", 5)\n    assert 0\n\ndef test_b():\n    assert shop.TAX == 2';
  const session = await debug(
    t,
    { 'shop.py': shop, 'test_it.py': tests },
    { args: ['--junitxml=junit.xml'] },
  );
  await session.resolve(await session.stop(), 'restartTest');
  await session.resolve(await session.stop(), 'resume');
  const stop = await session.stop();
  session.project.replace('shop.py', 'TAX = 1', 'TAX = 2');
  await session.resolve(stop, 'tryFix');
  assert.equal(await session.end(), 1);
  assert.deepEqual(session.project.read('junit.xml').match(/<property .*?>/g), [
    '<property name="ticket" value="5" />',
  ]);
});
