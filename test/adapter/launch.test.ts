// Selecting tests, finding the interpreter and its environment, and what bad input is told.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { test, type TestContext } from 'node:test';
import { Project, python } from '../support/project';
import { debug, Session } from '../support/session';

const green = { 'test_it.py': 'import pytest\ndef test_it(): pass' };

async function problemOf(t: TestContext, attributes: object, project = new Project(green)): Promise<string> {
  const session = await new Session(t, project).launch(attributes);
  assert.equal(await session.end(), 4);
  const [{ message }] = session.bodies('assertpoint/problem');
  assert.ok(session.output.includes(message), 'a plain DAP client sees it too');
  return message;
}

for (const [attributes, message] of [
  [{ python: 'no-such-python' }, /"no-such-python" was not found.*"python" setting/],
  [{ python: undefined, env: { PATH: '/nowhere' } }, /No Python interpreter was found.*Install Python 3.10/],
  [{ cwd: '/no/such/folder' }, /\/no\/such\/folder does not exist.*"cwd"/],
  [{ envFile: 'missing.env' }, /missing.env cannot be read.*"envFile"/],
  [{ program: 'missing.py' }, /missing.py does not exist.*"program"/],
  [
    { backgroundFailures: 'loud' },
    /"backgroundFailures" cannot be "loud": expected one of "fail"\|"warn"\|"ignore"/,
  ],
  [{ workers: -1 }, /"workers" cannot be -1/],
  [
    { outcomeRules: [{ when: 'KeyError,,', outcome: 'skip' }] },
    /"outcomeRules\[0\].when".*not a Python expression/,
  ],
] as const) {
  test(`a launch with ${JSON.stringify(attributes)} is refused, and the session ends`, async (t) => {
    const session = new Session(t, new Project(green));
    await assert.rejects(session.launch(attributes), message);
    await session.next('terminated');
  });
}

test('too old a Python', async (t) => {
  const project = new Project({
    ...green,
    'old/sitecustomize.py': 'import sys\nsys.version_info = (3, 8, 0)\nsys.version = "3.8.0 old"',
  });
  assert.match(
    await problemOf(t, { env: { PYTHONPATH: 'old' } }, project),
    /is Python 3.8.0, which is too old. Choose Python 3.10/,
  );
});

test('an interpreter that is no Python', async (t) => {
  const project = new Project({ ...green, fake: '#!/bin/sh\necho "no such version"; exit 127' });
  chmodSync(project.path('fake'), 0o755);
  assert.match(
    await problemOf(t, { python: './fake' }, project),
    /exited with code 127.*"python" setting.*no such version/,
  );
});

test('no pytest, in the virtual environment that the folder has', async (t) => {
  const project = new Project(green);
  execFileSync(python, ['-m', 'venv', '--without-pip', project.path('.venv')]);
  assert.match(
    await problemOf(t, { python: undefined }, project),
    /pytest is not installed for .*\.venv.*-m pip install pytest/,
  );
});

test('an unknown test id, while the known ones run', async (t) => {
  assert.match(await problemOf(t, { tests: ['nope.py::test_it'] }), /No test matches "nope.py::test_it"/);
  const session = await debug(t, green, { tests: ['test_it.py::test_it', 'test_it.py::test_nope'] });
  assert.equal(await session.end(), 4);
  assert.deepEqual(session.outcomes, { test_it: 'passed' });
  assert.match(session.output, /No test matches "test_it.py::test_nope". Check the id/);
});

test('an argument that pytest refuses, and a conftest.py that cannot be imported', async (t) => {
  assert.match(await problemOf(t, { args: ['--nope'] }), /"args" setting[^]*unrecognized arguments: --nope/);
  const session = await debug(t, { ...green, 'conftest.py': 'import no_such_module' });
  assert.deepEqual(
    (await session.runThrough()).map(({ at, failure }) => [at, failure.live]),
    [['import no_such_module', true]],
  );
  assert.match(session.output, /conftest.py could not be imported, so no test can run/);
});

const odd = {
  'tests/test_odd.py': `
    import pytest, random

    @pytest.mark.parametrize("value", ["]", "a::b", "\\0", "a\\nb", "é", "plain"])
    def test_odd(value): pass

    @pytest.mark.parametrize("value", [random.random(), random.random()])
    def test_random(value): pass

    class TestGroup:
        def test_one(self): pass
        def test_two(self): pass
  `,
  'tests/test_other.py': 'def test_other(): pass',
  'pytest.ini': '[pytest]\ndisable_test_id_escaping_and_forfeit_all_rights_to_community_support = true',
};

test('ids are opaque, and selections can be cases, classes, files and folders', async (t) => {
  const ran = async (attributes: object) => {
    const session = await debug(t, odd, { noDebug: true, ...attributes });
    assert.equal(await session.end(), 0, session.output);
    return session.bodies('assertpoint/result').map((result) => result.testId as string);
  };
  const cases = (await ran({ tests: ['tests/test_odd.py::test_odd'] })).slice(0, -1);
  assert.deepEqual([cases.length, cases[1]], [5, 'tests/test_odd.py::test_odd[a::b]']);
  assert.deepEqual(await ran({ tests: cases }), cases);
  const exclude = [
    'tests/test_odd.py::test_odd',
    'tests/test_odd.py::test_random',
    'tests/test_odd.py::TestGroup::test_two',
  ];
  assert.deepEqual(await ran({ tests: ['tests'], exclude }), [
    'tests/test_odd.py::TestGroup::test_one',
    'tests/test_other.py::test_other',
  ]);
  assert.equal(
    (await ran({ tests: ['tests/test_odd.py::TestGroup'], args: ['tests/test_other.py'] })).length,
    2,
  );
});

test('a case whose id has changed since discovery runs with its siblings, and the user is told', async (t) => {
  const session = await debug(t, odd, { tests: ['tests/test_odd.py::test_random[0.5]'] });
  assert.equal(await session.end(), 0);
  assert.equal(Object.keys(session.outcomes).length, 2);
  assert.match(session.output, /test_random\[0.5\].*all cases/);
});

test('an excluded folder is not imported', async (t) => {
  const session = await debug(
    t,
    { ...green, 'inner/test_other.py': 'import no_such_module' },
    { exclude: ['inner'] },
  );
  assert.equal(await session.end(), 0);
  assert.deepEqual(session.outcomes, { test_it: 'passed' });
});

test('30,000 selected ids', async (t) => {
  const source = 'import pytest\n@pytest.mark.parametrize("n", range(30_001))\ndef test_it(n): assert n';
  const tests = Array.from({ length: 30_000 }, (_, n) => `test_it.py::test_it[${n}]`);
  const session = await debug(t, { 'test_it.py': source }, { tests, noDebug: true, failFast: true });
  assert.equal(await session.end(), 1);
  assert.match(session.output, /1 failed, 1 deselected/);
});

test('a symlinked folder with spaces and accents keeps the paths that the user opened', async (t) => {
  const real = new Project(
    {
      'src/shop.py': 'def price():\n    return 1',
      'tests/test_é.py': 'from shop import price\ndef test_é():\n    assert price() == 2',
    },
    'réal one',
  );
  const opened = path.join(path.dirname(real.root), 'opened link');
  symlinkSync(real.root, opened);
  real.write('.env', 'PYTHONPATH=src');
  const session = await new Session(t, Object.assign(real, { root: opened })).launch(
    { tests: [path.join(opened, 'tests')] },
    (client) => client.setBreakpoints('src/shop.py', { at: 'return 1' }),
  );
  const [breakpoint, failure] = await session.runThrough();
  const file = path.join(opened, 'tests/test_é.py');
  assert.equal(breakpoint?.frames[0]?.source?.path, path.join(opened, 'src/shop.py'));
  assert.deepEqual(
    [failure?.frames[0]?.source?.path, failure?.failure.statement?.path, session.results.test_é?.test?.path],
    [file, file, file],
  );
});

test('the environment: .env, then env, and nothing of ours', async (t) => {
  const source = `
    import os
    def test_it():
        assert [os.environ.get(name) for name in ("A", "B", "C", "HOME")] == ["file", "launch", "file!", None]
        assert "ASSERTPOINT_CHANNEL" not in os.environ
  `;
  const session = await debug(
    t,
    { 'test_it.py': source, '.env': 'A=file\nB=file\nC=${A}!' },
    { env: { B: 'launch', HOME: null } },
  );
  assert.equal(await session.end(), 0);
});

test('sources with a BOM, a coding line, CRLF, tabs and form feeds pause as clean ones do', async (t) => {
  const body = 'def test_it():\n\tprénom = "é"\n\f\n\tassert prénom == "e"\n';
  const files = {
    'test_bom.py': Buffer.from(`\ufeff#\n${body}`),
    'test_crlf.py': Buffer.from(`#\n${body}`.replaceAll('\n', '\r\n')),
    'test_latin.py': Buffer.from(`# coding: latin-1\n${body}`, 'latin1'),
  };
  const stops = await (await debug(t, files)).runThrough();
  const told = stops.map(({ frames, failure: { statement } }) => [
    frames[0]?.line,
    statement?.source,
    statement?.values,
  ]);
  assert.deepEqual(told, Array(3).fill([5, 'assert prénom == "e"', [{ name: 'prénom', value: "'é'" }]]));
});
