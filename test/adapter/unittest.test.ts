// unittest's ways to find, select and wrap tests.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test, type TestContext } from 'node:test';
import type { TestResult } from '../../src/protocol/result';
import { python, testEnv, type Files } from '../support/project';
import { debug, type Session } from '../support/session';

const framework = 'unittest';
const verdicts = (session: Session) =>
  session.bodies<TestResult>('assertpoint/result').map(({ testId, outcome }) => `${testId} ${outcome}`);

async function run(t: TestContext, files: Files, attributes: object = {}) {
  const session = await debug(t, files, { framework, noDebug: true, ...attributes });
  const code = await session.end();
  const problems = session.bodies('assertpoint/problem').map(({ message }) => message as string);
  const ran = verdicts(session).map((verdict) => verdict.replace(/ passed$/, ''));
  return { code, ran, problem: problems.join(), session };
}

const twoClasses = `
  import unittest
  class A(unittest.TestCase):
      def test_1(self): pass
      def test_10(self): pass
  class B(unittest.TestCase):
      def test_1(self): pass
`;
const all = (module: string) => ['A.test_1', 'A.test_10', 'B.test_1'].map((name) => `${module}.${name}`);
const project = {
  'tests/__init__.py': '',
  'tests/test_top.py': twoClasses,
  'tests/test_broken.py': 'def (',
  'tests/it_test.py': twoClasses,
  'tests/unit/__init__.py': '',
  'tests/unit/test_deep.py': twoClasses,
  'tests/bare/test_bare.py': twoClasses,
};
const [top, deep] = [all('tests.test_top'), all('tests.unit.test_deep')];

for (const [name, attributes, expected] of [
  ['an id and a class', { tests: [top[0], 'tests.unit.test_deep.B'] }, [top[0], deep[2]]],
  ['a module, its file and its test, once', { tests: ['tests.test_top', 'tests/test_top.py', top[0]] }, top],
  ['a folder, less a class', { tests: ['tests/unit'], exclude: ['tests.unit.test_deep.A'] }, [deep[2]]],
  ['all but a broken file and a folder', { exclude: ['tests/test_broken.py', 'tests/unit'] }, top],
  [
    'what discovery would not find',
    { tests: ['tests/bare', 'tests.it_test.B'] },
    [...all('tests.bare.test_bare'), 'tests.it_test.B.test_1'],
  ],
  [
    "Microsoft's arguments",
    { args: ['-v', '-s', 'tests', '-p', '*_test.py', '-t', '.'] },
    all('tests.it_test'),
  ],
  ['names and -k in args', { args: ['-k', 'test_10', 'tests.unit'] }, [deep[1]]],
] as const) {
  test(`selects ${name}`, async (t) => {
    const { code, ran, problem } = await run(t, project, attributes);
    assert.deepEqual([ran, problem, code], [expected, '', 0]);
  });
}

test('a syntax error fails its file, and the others run', async (t) => {
  const { code, ran } = await run(t, project);
  assert.deepEqual([ran, code], [['tests.test_broken errored', ...top, ...deep], 1]);
});

test('an unknown id is named, and the known ones run', async (t) => {
  const { code, ran, problem } = await run(t, project, {
    tests: [top[0], 'tests.test_top.A.gone', '\0', '.'.repeat(3)],
  });
  assert.deepEqual([ran, code], [[top[0]], 4]);
  assert.match(problem, /^No test matches "tests.test_top.A.gone", "\0", "\.\.\."\..*test_broken\.py/);
});

test('bad arguments are named', async (t) => {
  for (const [args, message] of [
    [['--cov'], /unrecognized arguments: --cov/],
    [['-s', 'nowhere'], /"nowhere" does not exist/],
    [['-s', 'tests/bare', '-t', '.'], /cannot search "tests\/bare".*__init__\.py/],
  ] as const) {
    const { code, problem } = await run(t, project, { args });
    assert.match(problem, message);
    assert.equal(code, 4);
  }
});

test('load_tests of packages and modules decides, and each odd id selects its own test', async (t) => {
  const files = {
    'suite/__init__.py': `
      import os
      def load_tests(loader, tests, pattern):
          return loader.discover(os.path.dirname(__file__), "check_*.py")
    `,
    'suite/test_ignored.py': twoClasses,
    'suite/check_odd.py': String.raw`
      import doctest, unittest

      def double(number):
          """
          >>> double(2)
          5
          """

      class Odd(unittest.TestCase):
          size = 0
          def test_size(self):
              self.assertLess(self.size, 2)

      for name in ("test_1", "test_1.5", "test_a::b\n\0 é"):
          setattr(Odd, name, lambda self: None)

      class Renamed(unittest.TestCase):
          def id(self): return "no module"
          def runTest(self): pass

      def load_tests(loader, tests, pattern):
          large = Odd("test_size")
          large.size = 2
          tests.addTests([large, doctest.DocTestSuite()])
          return tests
    `,
  };
  const odd = (name: string) => `suite.check_odd.Odd.${name}`;
  const [short, long, strange] = ['test_1', 'test_1.5', 'test_a::b\n\0 é'].map(odd);
  const failing = [odd('test_size #2'), 'suite.check_odd.double'];
  const failed = failing.map((id) => `${id} failed`);
  assert.deepEqual((await run(t, files)).ran, [
    short,
    long,
    strange,
    odd('test_size #1'),
    'no module',
    ...failed,
  ]);

  const session = await debug(t, files, { framework, tests: [short, strange, 'no module', ...failing] });
  assert.deepEqual(
    (await session.runThrough()).map(({ failure }) => [failure.live, failure.exception.frames[0]?.name]),
    [
      [true, 'test_size'],
      [false, 'suite.check_odd.double'],
    ],
  );
  assert.deepEqual(verdicts(session), [
    ...[short, strange, 'no module'].map((id) => `${id} passed`),
    ...failed,
  ]);
});

test('fixtures, cleanups and skips at every level keep their order and their verdicts', async (t) => {
  const passing = (name: string) => `class ${name}(unittest.TestCase):\n    def test_it(self): pass`;
  const files = {
    'test_a.py': `
      import unittest

      def setUpModule():
          print("setUpModule")
          unittest.addModuleCleanup(lambda: print("module cleanup") or {}["module"])

      def tearDownModule(): print("tearDownModule")

      class Async(unittest.IsolatedAsyncioTestCase):
          async def asyncSetUp(self): print("asyncSetUp")
          async def asyncTearDown(self):
              raise OSError("async")
          async def test_it(self): print("test")

      class Cleaned(unittest.TestCase):
          @classmethod
          def setUpClass(cls):
              def clean():
                  raise OSError("class")
              cls.addClassCleanup(clean)
          def test_1(self): pass
          def test_2(self): pass

      @unittest.skip("decorator")
      class Decorated(unittest.TestCase):
          def test_it(self): pass

      class InClass(unittest.TestCase):
          @classmethod
          def setUpClass(cls): raise unittest.SkipTest("setUpClass")
          def test_1(self): pass
          def test_2(self): pass

      class Last(unittest.TestCase):
          def test_it(self): pass
    `,
    'test_b.py': `import unittest\ndef setUpModule(): raise unittest.SkipTest("setUpModule")\n${passing('A')}\n${passing('B')}`,
    'test_c.py': 'import unittest\nraise unittest.SkipTest("import")',
  };
  const session = await debug(t, files, { framework });
  assert.deepEqual(
    (await session.runThrough()).map(({ at, failure }) => `${failure.phase}: ${at.slice(0, 25)}`),
    [
      'teardown: raise OSError("async")',
      'teardown: raise OSError("class")',
      'teardown: unittest.addModuleCleanup',
    ],
  );
  const results = session.bodies<TestResult>('assertpoint/result');
  assert.deepEqual(
    results.map(({ testId, outcome, reason }) => `${testId} ${reason ?? outcome}`),
    [
      'test_c import',
      'test_a.Async.test_it errored',
      'test_a.Cleaned.test_1 passed',
      'test_a.Cleaned.test_2 errored',
      'test_a.Decorated.test_it decorator',
      'test_a.InClass.test_1 setUpClass',
      'test_a.InClass.test_2 setUpClass',
      'test_a.Last.test_it errored',
      'test_b.A.test_it setUpModule',
      'test_b.B.test_it setUpModule',
    ],
  );
  const plain = spawnSync(python, ['-m', framework], {
    cwd: session.project.root,
    env: testEnv,
    encoding: 'utf8',
  });
  assert.match(plain.stderr, /errors=3/);
  assert.match(session.output, /errors=3/);
  const printed = results.flatMap(({ output }) => output.filter(({ name }) => name === 'stdout'));
  assert.equal(printed.map(({ text }) => text).join(''), plain.stdout);
});

test('a module outside the project runs by name, and pauses', async (t) => {
  const files = {
    'lib/site-packages/pkg/__init__.py': '',
    'lib/site-packages/pkg/checks.py': twoClasses.replace('pass', 'self.fail()'),
  };
  const session = await debug(t, files, {
    tests: ['pkg.checks.A'],
    env: { PYTHONPATH: 'lib/site-packages' },
  });
  assert.equal((await session.runThrough())[0]?.failure.live, true);
  assert.deepEqual(verdicts(session), ['pkg.checks.A.test_1 failed', 'pkg.checks.A.test_10 passed']);
});
