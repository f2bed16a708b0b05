// Discovery in the unittest family, and the framework that `auto` picks.
import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import { launchSchema, type LaunchInput } from '../../src/protocol/launch';
import type { TestCase } from '../../src/protocol/result';
import type * as discovery from '../../src/runner/discovery';
import { frameworkHints } from '../../src/runner/environment/frameworkHints';
import { Project, python, repository, testEnv, type Files } from '../support/project';

/** The runner looks for the runtime beside its bundle. */
function bundled(): typeof discovery {
  const folder = new Project({});
  const entryPoints = [path.join(repository, 'src/runner/discovery.ts')];
  buildSync({ entryPoints, bundle: true, platform: 'node', outfile: folder.path('discovery.cjs') });
  symlinkSync(path.join(repository, 'dist/runtime'), folder.path('runtime'), 'junction');
  return createRequire(__filename)(folder.path('discovery.cjs')) as typeof discovery;
}
const runner = bundled();

async function discover(files: Files, attributes: LaunchInput = {}) {
  const { root } = new Project(files);
  const { ASSERTPOINT_CACHE_DIR, PYTEST_DISABLE_PLUGIN_AUTOLOAD } = testEnv;
  const env = { ASSERTPOINT_CACHE_DIR, PYTEST_DISABLE_PLUGIN_AUTOLOAD, ...attributes.env };
  const found: TestCase[] = [];
  const { framework, errors } = await runner.discover(
    launchSchema.parse({ python, cwd: root, ...attributes, env }),
    {
      onTests: (tests) => found.push(...tests),
    },
  );
  const place = (at: { path: string; line?: number }) => `${path.relative(root, at.path)}:${at.line}`;
  const label = ({ names, case: name, tags = [] }: TestCase) =>
    [names.join('.') + (name === undefined ? '' : `[${name}]`), ...tags].join(' @');
  return {
    framework,
    tests: found.map((each) => `${each.id} = ${label(each)} at ${place(each)}`).sort(),
    errors: errors.map(place).sort(),
  };
}

const oneCase = 'import unittest\nclass Case(unittest.TestCase):\n    def test_it(self): pass';
const broken = { 'test_syntax.py': 'x = 1\ndef (', 'test_raises.py': 'import sys\nsys.exit()' };
const brokenAt = ['test_raises.py:2', 'test_syntax.py:2'];

const withDoctest = {
  'app/__init__.py': '',
  'app/maths.py': 'def one():\n    """\n    >>> one()\n    1\n    """\n    return 1',
  'tests/test_docs.py': `
    import doctest, app.maths
    def load_tests(loader, tests, pattern):
        return doctest.DocTestSuite(app.maths)
  `,
};
const doctest = 'app.maths.one = app.maths.one at app/maths.py:2';

test('unittest: a broken file hides nothing, and tests/ and src/ need no __init__.py', async () => {
  const files = {
    ...broken,
    ...withDoctest,
    'test_skipped.py': 'import unittest\nraise unittest.SkipTest',
    'test_hook.py': 'def load_tests(*args):\n    raise KeyError',
    'test_twice.py': oneCase,
    'tests/test_twice.py': oneCase,
    'tests/test_bare.py': `import lib; ${oneCase}`,
    'src/lib/__init__.py': '',
    'src/lib/test_inside.py': oneCase,
  };
  assert.deepEqual(await discover(files, { framework: 'unittest' }), {
    framework: 'unittest',
    tests: [
      doctest,
      'lib.test_inside.Case.test_it = Case.test_it at src/lib/test_inside.py:3',
      'test_bare.Case.test_it = Case.test_it at tests/test_bare.py:3',
      'test_twice.Case.test_it = Case.test_it at test_twice.py:3',
    ],
    errors: ['test_hook.py:2', ...brokenAt, 'tests/test_twice.py:undefined'],
  });
});

test('unittest: a doctest is found again from its own file, and from the one that loads it', async () => {
  for (const file of ['app/maths.py', 'tests/test_docs.py']) {
    const { tests, errors } = await discover(
      { ...broken, ...withDoctest },
      { framework: 'unittest', tests: [file] },
    );
    assert.deepEqual([tests, errors], [[doctest], []]);
  }
});

test('nose2: each case is listed under the function that makes it', async () => {
  const source = `
    import unittest
    from nose2.tools import params
    def test_plain(): pass
    @params((1, "a.b"))
    def test_params(number, text): pass
    class TestPlain:
        def test_generator(self):
            yield print, 5
    class Hidden(unittest.TestCase):
        __test__ = False
        def test_it(self): pass
  `;
  const generator = 'def test_generator():\n    yield 1 / 0';
  const files = { ...broken, 'nose2.cfg': '', 'tests/test_it.py': source, 'test_yield.py': generator };
  assert.deepEqual(await discover(files), {
    framework: 'nose2',
    tests: [
      'test_it.TestPlain.test_generator:1 = TestPlain.test_generator[5] at tests/test_it.py:7',
      "test_it.test_params:1 = test_params[1, 'a.b'] at tests/test_it.py:4",
      'test_it.test_plain = test_plain at tests/test_it.py:3',
    ],
    errors: [...brokenAt, 'test_yield.py:2'],
  });
});

test('absltest: both kinds of parameters give cases', async () => {
  const source = `
    from absl.testing import parameterized
    class Case(parameterized.TestCase):
        @parameterized.parameters((1, "a"))
        def test_plain(self, number, text): pass
        @parameterized.named_parameters(("small", 1))
        def test_named(self, number): pass
  `;
  assert.deepEqual(await discover({ ...broken, 'lib/it_test.py': source }, { framework: 'absltest' }), {
    framework: 'absltest',
    tests: [
      'lib.it_test.Case.test_named_small = Case.test_named[small] at lib/it_test.py:5',
      "lib.it_test.Case.test_plain0 = Case.test_plain[1, 'a'] at lib/it_test.py:3",
    ],
    errors: brokenAt,
  });
});

test('django: discovery gives tags, and needs no database', async () => {
  const files = {
    ...broken,
    'settings.py': 'DATABASES = {"default": {"ENGINE": "django.db.backends.dummy"}}',
    'tests.py': `
      from django.test import TestCase, tag
      @tag("shop")
      class Case(TestCase):
          @tag("slow")
          def test_it(self): pass
    `,
  };
  assert.deepEqual(await discover(files, { env: { DJANGO_SETTINGS_MODULE: 'settings' } }), {
    framework: 'django',
    tests: ['tests.Case.test_it = Case.test_it @shop @slow at tests.py:4'],
    errors: brokenAt,
  });
});

test('a Django project that configures pytest stays with pytest', async () => {
  const files = { 'manage.py': 'import django', 'tox.ini': '[pytest]', 'test_it.py': oneCase };
  assert.equal((await discover(files)).framework, 'pytest');
});

test("a project's files suggest its framework, whatever is selected", () => {
  const absl = 'from absl.testing import absltest';
  const manage = 'import django';
  const table: [Files, string[]][] = [
    [{ 'tests/test_it.py': oneCase }, []],
    [{ 'tests/unit/test_it.py': 'import pytest' }, ['pytest']],
    [{ 'pyproject.toml': '[tool.nose2.unittest]', 'test_it.py': 'import pytest' }, ['nose2', 'pytest']],
    [{ 'a/b/c_test.py': absl, 'test_it.py': oneCase }, ['absltest']],
    [{ 'a_test.py': absl, 'test_it.py': oneCase, 'test_more.py': oneCase }, []],
    [{ 'env/pyvenv.cfg': '', 'env/a_test.py': absl }, []],
    [{ 'manage.py': 'import flask' }, []],
    [{ 'backend/manage.py': manage, 'backend/app/tests.py': oneCase }, ['django']],
    [{ 'backend/manage.py': manage, 'backend/pytest.ini': '' }, ['pytest', 'django']],
    [{ 'demo/manage.py': manage, 'tests/test_it.py': oneCase }, []],
  ];
  for (const [files, expected] of table) {
    const { root } = new Project(files);
    const selections = expected.length || 'test_it.py' in files ? [[], Object.keys(files).slice(0, 1)] : [[]];
    for (const tests of selections) {
      assert.deepEqual(frameworkHints(root, tests).frameworks, expected, Object.keys(files).join());
    }
  }
});
