// What is particular to each of nose2, absltest and Django's runner.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { describe, test } from 'node:test';
import type { TestResult } from '../../src/protocol/result';
import { debug, type Session, type Stop } from '../support/session';

const verdicts = (session: Session) =>
  session.bodies<TestResult>('assertpoint/result').map(({ testId, outcome }) => `${testId} ${outcome}`);
const pauses = (stops: Stop[]) =>
  stops.map(({ at, failure }) => `${failure.live ? '' : 'post-mortem '}${at}`);
const problem = (session: Session) => String(session.bodies('assertpoint/problem')[0]?.message);

describe('nose2', () => {
  const framework = 'nose2';

  test('functions, plain classes, generators, parameters and layers pause live', async (t) => {
    const files = {
      'nose2.cfg': `
        [unittest]
        plugins = nose2.plugins.layers
                  nose2.plugins.outcomes
                  nose2.plugins.mp
        [outcomes]
        always-on = True
        treat-as-skip = ConnectionError
      `,
      'test_it.py': `
        import unittest
        from nose2.tools import params

        def check(number):
            assert number == 1

        def test_generator():
            yield check, 1
            yield check, 2

        @params(1, object())
        def test_params(value):
            assert value == 1

        def test_plain():
            print("buffered")
            assert not "plain"

        def test_offline():
            raise ConnectionError("no network")

        class TestPlain:
            def test_method(self):
                assert not self

        class Layer:
            @classmethod
            def setUp(cls):
                raise OSError("layer")

        class Layered(unittest.TestCase):
            layer = Layer
            def test_a(self): pass
            def test_b(self): pass

        class Case(unittest.TestCase):
            @unittest.expectedFailure
            def test_fixed(self): pass

            def test_subtests(self):
                for number in (0, 1):
                    with self.subTest(number=number):
                        self.assertFalse(number)
      `,
    };
    const session = await debug(t, files, { args: ['--output-buffer', '-N', '2'] });
    const stops = await session.runThrough();
    assert.deepEqual(pauses(stops).sort(), [
      'assert not "plain"',
      'assert not self',
      'assert number == 1',
      'assert value == 1',
      'raise OSError("layer")',
      'self.assertFalse(number)',
    ]);
    assert.deepEqual(verdicts(session).sort(), [
      'test_it.Case.test_fixed xpassed',
      'test_it.Case.test_subtests failed',
      'test_it.Layered.test_a errored',
      'test_it.Layered.test_b errored',
      'test_it.TestPlain.test_method failed',
      'test_it.test_generator:1 passed',
      'test_it.test_generator:2 failed',
      'test_it.test_offline skipped',
      'test_it.test_params:1 passed',
      'test_it.test_params:2 failed',
      'test_it.test_plain failed',
    ]);
    assert.equal(session.results.test_plain!.output[0]?.text, 'buffered\n');
    assert.match(session.output, /in one process/);
    const markable = stops.filter(({ failure }) => failure.actions.includes('xfail'));
    assert.deepEqual(pauses(markable), ['self.assertFalse(number)']);
    const whyNot = (at: string) => String(stops.find((stop) => stop.at === at)?.failure.unavailable.xfail);
    assert.match(whyNot('assert not "plain"'), /only in a unittest\.TestCase/);
    assert.match(whyNot('assert number == 1'), /on a generator/);
  });

  test('an id selects one case, and an unexpected success leaves the run green as nose2 does', async (t) => {
    const source = `
      import unittest
      from nose2.tools import params

      class Case(unittest.TestCase):
          @unittest.expectedFailure
          @params(*range(11))
          def test_it(self, number): pass
    `;
    const files = { 'tests/test_it.py': source, 'tests/test_broken.py': 'def (' };
    const session = await debug(t, files, { framework, tests: ['test_it.Case.test_it:1'] });
    assert.equal(await session.end(), 0);
    assert.deepEqual(verdicts(session), ['test_it.Case.test_it:1 xpassed']);
  });
});

describe('absltest', () => {
  const framework = 'absltest';
  const files = {
    'lib/rate_test.py': `
      from absl import flags
      from absl.testing import parameterized

      RATE = flags.DEFINE_integer("rate", 1, "")

      class Rate(parameterized.TestCase):
          @parameterized.parameters(1, 2)
          def test_rate(self, rate):
              self.assertEqual(RATE.value, rate)

          @parameterized.named_parameters(("empty", 0), ("empty cart", 1))
          def test_named(self, size):
              self.assertEmpty(self.create_tempfile().read_text())

      def load_tests(loader, tests, pattern):
          assert RATE.value
          return tests
    `,
    'lib/other_test.py': 'from absl import flags\nflags.DEFINE_bool("other", False, "")',
  };

  test('flags are parsed, and an id selects one case', async (t) => {
    const tests = ['test_named_empty', 'test_rate0', 'test_rate1'].map(
      (name) => `lib.rate_test.Rate.${name}`,
    );
    const session = await debug(t, files, { framework, tests, args: ['--rate=2', '--other', '--', '-b'] });
    const stop = await session.stop();
    assert.equal(await session.evaluate(stop, '(rate, RATE.value)'), '(1, 2)');
    assert.deepEqual(stop.failure.xfailTarget?.names, ['Rate', 'test_rate']);
    await session.resolve(stop, 'xfail');
    assert.equal(await session.end(), 0);
    assert.deepEqual(session.outcomes, {
      test_named_empty: 'passed',
      test_rate0: 'xfailed',
      test_rate1: 'passed',
    });
    assert.doesNotMatch(
      session.project.read('lib/rate_test.py'),
      /expectedFailure/,
      'it would reach both cases',
    );
  });

  test('an unknown flag is named', async (t) => {
    const session = await debug(t, files, { framework, args: ['--rat=2'] });
    assert.equal(await session.end(), 4);
    assert.match(problem(session), /Unknown command line flag 'rat'/);
  });
});

describe('django', () => {
  const files = {
    'site/manage.py': `
      import os, sys
      from django.core.management import execute_from_command_line
      os.environ["DJANGO_SETTINGS_MODULE"] = "settings"
      execute_from_command_line(sys.argv)
    `,
    'site/settings.py': `
      INSTALLED_APPS = ["shop"]
      DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "real.db", "TEST": {"NAME": "test.db"}}}
      DEFAULT_AUTO_FIELD = "django.db.models.AutoField"
      TEST_RUNNER = "runner.Runner"
    `,
    'site/runner.py': `
      from django.conf import settings
      from django.test.runner import DiscoverRunner

      class Runner(DiscoverRunner):
          def setup_test_environment(self):
              super().setup_test_environment()
              settings.RUNNER = "own"
    `,
    'site/shop/__init__.py': '',
    'site/shop/models.py': 'from django.db import models\nclass Item(models.Model): pass',
    'site/shop/tests.py': `
      from django.conf import settings
      from django.test import TestCase, TransactionTestCase, tag
      from shop.models import Item

      class Committed(TransactionTestCase):
          def test_last(self):
              self.assertEqual((Item.objects.count(), settings.RUNNER), (0, "own"))

      class Data(TestCase):
          @classmethod
          def setUpTestData(cls):
              Item.objects.get(id=7)

          def test_data(self): pass

      class Items(TestCase):
          def test_a_create(self):
              Item.objects.create()
              self.assertEqual(Item.objects.count(), 0)

          def test_b_rolled_back(self):
              self.assertEqual(Item.objects.count(), 0)

          async def test_c_async(self):
              self.assertTrue(await Item.objects.acount())

          @tag("slow")
          def test_d_slow(self): pass
    `,
    // As a run that was stopped leaves it. Django would ask before it deletes it.
    'test.db': '',
  };

  test("the project's runner, its database and the rollback work, in one process", async (t) => {
    const session = await debug(t, files, { args: ['--parallel', '2', '--exclude-tag', 'slow'] });
    const data = await session.stop();
    await session.resolve(data, 'resume');
    const create = await session.stop();
    assert.equal(await session.evaluate(create, 'Item.objects.count()'), '1');
    await session.resolve(create, 'resume');
    assert.deepEqual(pauses([data, create, ...(await session.runThrough())]), [
      'Item.objects.get(id=7)',
      'self.assertEqual(Item.objects.count(), 0)',
      'self.assertTrue(await Item.objects.acount())',
    ]);
    assert.deepEqual(verdicts(session), [
      'shop.tests.Data.test_data errored',
      'shop.tests.Items.test_a_create failed',
      'shop.tests.Items.test_b_rolled_back passed',
      'shop.tests.Items.test_c_async failed',
      'shop.tests.Committed.test_last passed',
    ]);
    assert.match(session.output, /in one process/);
    assert.deepEqual(
      ['test.db', 'real.db'].filter((file) => existsSync(session.project.path(file))),
      [],
    );
  });

  for (const [trouble, changes, message] of [
    ['no manage.py', { 'site/manage.py': '' }, /no manage\.py in .*DJANGO_SETTINGS_MODULE/],
    ['broken settings', { 'site/settings.py': 'import os\nos.environ["SECRET"]' }, /KeyError: 'SECRET'/],
    [
      'a foreign runner',
      { 'site/runner.py': 'class Runner: pass' },
      /runner\.Runner is not a DiscoverRunner/,
    ],
    [
      'a failed system check',
      { 'site/shop/models.py': 'from django.db.models import *\nclass Item(Model): a_ = IntegerField()' },
      /must not end with an underscore/,
    ],
  ] as const) {
    test(`${trouble} is explained`, async (t) => {
      const session = await debug(t, { ...files, ...changes }, { framework: 'django', noDebug: true });
      assert.equal(await session.end(), 4);
      assert.match(problem(session), message);
    });
  }
});
