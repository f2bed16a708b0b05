import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after, describe, test } from 'node:test';
import { buildLaunch, type LaunchSources } from '../../../src/editor/settings/buildLaunch';
import { launchSchema } from '../../../src/protocol/launch';
import { UserError } from '../../../src/protocol/userError';

function sources(settings: Record<string, unknown>, more: Partial<LaunchSources> = {}): LaunchSources {
  return {
    setting: (name) => settings[name],
    configurations: undefined,
    interpreter: undefined,
    variables: {
      workspaceFolder: '/shop',
      folders: new Map([
        ['shop', '/shop'],
        ['lib', '/lib'],
      ]),
      userHome: '/home/me',
      env: { STAGE: 'dev' },
    },
    ...more,
  };
}

const run = (settings: Record<string, unknown>, attributes?: Record<string, unknown>) =>
  buildLaunch(sources(settings), 'run', attributes);

test('without settings a launch has the defaults, and leaves xfail markers to the editor', () => {
  const expected = launchSchema.parse({
    workspaceFolder: '/shop',
    xfailWriter: 'client',
    clientSaves: true,
    confirmEdits: true,
    confirmWithin: 60,
  });
  assert.deepEqual(JSON.parse(JSON.stringify(run({}))), expected);
});

test('a launch attribute wins over a setting, name by name in env and pauseOn', () => {
  const launch = run(
    {
      'assertpoint.failFast': true,
      'assertpoint.workers': 4,
      'assertpoint.env': { A: 'setting', B: 'setting' },
      'assertpoint.pauseOn': { error: false, caught: 'KeyError' },
    },
    { failFast: false, env: { B: null }, pauseOn: { error: true } },
  );
  assert.equal(launch.failFast, false);
  assert.equal(launch.workers, 4);
  assert.deepEqual(launch.env, { A: 'setting', B: null });
  assert.deepEqual(launch.pauseOn, { error: true, caught: 'KeyError' });
});

test('debugArgs follow args when debugging tests, and a script gets neither', () => {
  const given = sources({ 'assertpoint.args': ['-q'], 'assertpoint.debugArgs': ['--no-cov'] });
  assert.deepEqual(buildLaunch(given, 'run').args, ['-q']);
  assert.deepEqual(buildLaunch(given, 'debug').args, ['-q', '--no-cov']);
  assert.deepEqual(buildLaunch(given, 'debug', { program: 'main.py' }).args, []);
});

describe("a project set up for Microsoft's extension", () => {
  const both = { 'python.testing.pytestArgs': ['tests'], 'python.testing.unittestArgs': ['-s', 'tests'] };

  test('gets the enabled framework with its arguments', () => {
    const launch = run({ ...both, 'python.testing.unittestEnabled': true, 'python.testing.cwd': 'backend' });
    assert.deepEqual([launch.framework, launch.args, launch.cwd], ['unittest', ['-s', 'tests'], 'backend']);
    assert.deepEqual(run({ ...both, 'python.testing.pytestEnabled': true }).args, ['tests']);
  });

  test("yields to Assertpoint's own settings, also to an empty list", () => {
    const own = { 'assertpoint.framework': 'pytest', 'python.testing.unittestEnabled': true };
    assert.deepEqual(run({ ...both, ...own }).args, ['tests']);
    assert.deepEqual(run({ ...both, 'assertpoint.args': [] }).args, []);
  });

  test('may name an envFile that does not exist', () => {
    assert.equal(run({ 'python.envFile': '${workspaceFolder}/missing.env' }).envFile, '');
    assert.equal(run({ 'python.envFile': __filename }).envFile, __filename);
    assert.equal(run({ 'assertpoint.envFile': 'missing.env' }).envFile, 'missing.env');
  });

  test("gets the Python extension's interpreter, else defaultInterpreterPath", () => {
    const fallback = { 'python.defaultInterpreterPath': '/default' };
    const chosen = (settings: Record<string, unknown>) =>
      buildLaunch(sources(settings, { interpreter: '/chosen' }), 'run').python;
    assert.equal(chosen({ ...fallback, 'assertpoint.python': '/own' }), '/own');
    assert.equal(chosen({ ...fallback, 'assertpoint.python': '' }), '/chosen');
    assert.equal(run(fallback).python, '/default');
    assert.equal(run({ 'python.defaultInterpreterPath': 'python' }).python, undefined);
  });

  test('gets its debug-test configuration when debugging only', () => {
    const configurations = [
      null,
      { name: 'Server', env: { WRONG: '1' } },
      {
        purpose: ['debug-test'],
        program: '${file}',
        python: '${command:python.interpreterPath}',
        justMyCode: false,
        env: { ROOT: '${workspaceFolder}' },
      },
    ];
    const given = sources({}, { configurations });
    const { python, program, justMyCode, env } = buildLaunch(given, 'debug');
    assert.deepEqual([python, program, justMyCode, env], [undefined, undefined, false, { ROOT: '/shop' }]);
    assert.equal(buildLaunch(given, 'run').justMyCode, true);
  });
});

test('variables are substituted in settings, but not in conditions or test ids', () => {
  const launch = run(
    {
      'assertpoint.args': [
        '${workspaceFolder:lib}${/}x',
        '${env:STAGE}${env:UNSET}',
        '${userHome}',
        '${other}',
      ],
      'assertpoint.pauseOn': { error: '"${userHome}" in text' },
    },
    { tests: ['test_a.py::test[${userHome}]'] },
  );
  assert.deepEqual(launch.args, [`/lib${path.sep}x`, 'dev', '/home/me', '${other}']);
  assert.equal(launch.pauseOn.error, '"${userHome}" in text');
  assert.deepEqual(launch.tests, ['test_a.py::test[${userHome}]']);
});

describe('a wrong value is named where the user wrote it, with what is allowed', () => {
  const cases: [Record<string, unknown>, RegExp][] = [
    [{ 'assertpoint.framework': 'nose' }, /^The setting assertpoint\.framework cannot be "nose": .*"pytest"/],
    [{ 'assertpoint.workers': -1 }, /^The setting assertpoint\.workers cannot be -1: .*>=0/],
    [{ 'assertpoint.pauseOn': { error: 1 } }, /assertpoint\.pauseOn\.error cannot be 1: .*a condition/],
    [
      { 'assertpoint.outcomeRules': [{ outcome: 'skip' }] },
      /assertpoint\.outcomeRules\[0\]\.when is missing/,
    ],
    [
      { 'python.testing.pytestArgs': '-q' },
      /^The setting python\.testing\.pytestArgs cannot be "-q": .*array/,
    ],
    [{ 'assertpoint.cwd': '${workspaceFolder:web}' }, /names no folder .* shop, lib/],
  ];
  for (const [settings, message] of cases) {
    test(JSON.stringify(settings), () => {
      assert.throws(
        () => run(settings),
        (error) => error instanceof UserError && message.test(error.message),
      );
    });
  }

  test('in a launch configuration', () => {
    assert.throws(() => run({}, { tests: 'a.py' }), /The launch attribute tests cannot be "a.py"/);
  });
});

describe('a folder with several projects', () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'assertpoint-projects-'));
  const [api, jobs] = [path.join(folder, 'api'), path.join(folder, 'jobs')];
  const ownPython = path.join(jobs, '.venv', 'bin', 'python');
  for (const each of [api, path.dirname(ownPython)]) fs.mkdirSync(each, { recursive: true });
  fs.writeFileSync(ownPython, '');
  after(() => fs.rmSync(folder, { recursive: true }));

  const launch = (projects: unknown, attributes: Record<string, unknown>) => {
    const given = sources({
      'assertpoint.projects': projects,
      'assertpoint.python': 'shared',
      'assertpoint.args': ['-q'],
      'assertpoint.env': { A: 'folder', B: 'folder' },
    });
    given.variables.workspaceFolder = folder;
    return buildLaunch(given, 'run', attributes);
  };

  test("an entry overrides the folder's settings, and its paths start at its own", () => {
    const entry = {
      path: 'api',
      python: 'env/python',
      envFile: 'a.env',
      args: [],
      env: { B: '${env:STAGE}' },
    };
    const { python, envFile, args, env } = launch([entry], { cwd: 'api' });
    assert.deepEqual(
      [python, envFile, args, env],
      [path.join(api, 'env', 'python'), path.join(api, 'a.env'), [], { A: 'folder', B: 'dev' }],
    );
    assert.equal(launch([{ path: 'api', python: 'python3.12' }], { cwd: api }).python, 'python3.12');
  });

  test('a launch gets the project that holds what it runs, and that one its own environment', () => {
    const where = (attributes: Record<string, unknown>) => {
      const { cwd, python } = launch([{ path: 'api' }, { path: 'jobs' }], attributes);
      return [cwd, python];
    };
    assert.deepEqual(where({ tests: [path.join(jobs, 'test_a.py::test_a[../../..]')] }), [jobs, ownPython]);
    assert.deepEqual(where({ program: path.join(api, 'main.py') }), [api, 'shared']);
    assert.deepEqual(where({ tests: [api, jobs] }), [undefined, 'shared']);
    assert.deepEqual(where({ tests: ['jobs/test_a.py'] }), [undefined, 'shared']);
  });

  test('a wrong value is named', () => {
    const cases: [unknown, RegExp][] = [
      ['api', /assertpoint\.projects cannot be "api": expected a list/],
      [[{}], /projects\[0\] cannot be \{\}: expected a path/],
      [[{ path: '..' }], /projects\[0\]\.path cannot be "\.\.": it is outside/],
      [[{ path: 'api' }, { path: './api/' }], /projects\[1\]\.path .* an earlier entry/],
      [[{ path: 'api', framework: 'jest' }], /projects\[0\]\.framework cannot be "jest".*pytest/],
      [[{ path: 'api', python: 3 }], /projects\[0\]\.python cannot be 3/],
      [[{ path: 'api', cwd: 'src' }], /projects\[0\] cannot have "cwd"\. Use one of: path, python/],
    ];
    for (const [projects, message] of cases) assert.throws(() => launch(projects, { cwd: api }), message);
    assert.equal(launch([{ path: 'api' }, { path: 'jobs', args: 1 }], { cwd: api }).cwd, api);
  });
});

test("the Python extension's other variables are known too", () => {
  const folders = new Map([['Named Otherwise', '/work/lib']]);
  const variables = { ...sources({}).variables, folders };
  const args = ['${cwd}', '${workspaceFolder:lib}', '${env.STAGE}', '${workspaceRootFolderName}'];
  const launch = buildLaunch(sources({ 'python.testing.pytestArgs': args }, { variables }), 'run');
  assert.deepEqual(launch.args, ['/shop', '/work/lib', 'dev', 'shop']);
});

test("unittest gets the Python extension's pattern only where that extension turns it on", () => {
  const theirs = { 'python.testing.unittestEnabled': true };
  assert.deepEqual(run(theirs).args, ['-p', '*test*.py']);
  assert.deepEqual(run({ ...theirs, 'python.testing.unittestArgs': [] }).args, []);
  assert.deepEqual(run({ 'assertpoint.framework': 'unittest' }).args, []);
});

test('"request": "test" marks the configuration for tests too, with its section for this system', () => {
  const own = { env: { A: 'this system' } };
  const configurations = [
    { request: 'launch', env: { A: 'other' } },
    { request: 'test', env: { A: 'any' }, linux: own, osx: own, windows: own },
  ];
  const launch = buildLaunch(sources({ 'debugpy.debugJustMyCode': false }, { configurations }), 'debug');
  assert.deepEqual([launch.env, launch.justMyCode], [own.env, false]);
});

test('python.envFile may start with ~, and may name a folder, such as a virtual environment', () => {
  const home = (userHome: string) => ({ variables: { ...sources({}).variables, userHome } });
  const envFile = (file: string) =>
    buildLaunch(sources({ 'python.envFile': file }, home(__dirname)), 'run').envFile;
  assert.equal(envFile(`~/${path.basename(__filename)}`), `~/${path.basename(__filename)}`);
  assert.equal(envFile(__dirname), '');
});

test("with a launcher, this machine's interpreters do not count", () => {
  const settings = {
    'assertpoint.launcher': ['ssh', '${env:STAGE}'],
    'assertpoint.pathMappings': [{ localRoot: '${workspaceFolder}', remoteRoot: '/app' }],
    'python.defaultInterpreterPath': '/usr/bin/python3',
  };
  const { python, launcher, pathMappings } = buildLaunch(
    sources(settings, { interpreter: '/shop/.venv/bin/python' }),
    'run',
  );
  assert.deepEqual(
    [python, launcher, pathMappings],
    [undefined, ['ssh', 'dev'], [{ localRoot: '/shop', remoteRoot: '/app' }]],
  );
});

test('a project has its own launcher, and names its interpreter on that side', () => {
  const root = os.tmpdir();
  const entry = {
    path: '.',
    launcher: ['uv', 'run'],
    python: '.venv/bin/python',
    pathMappings: [{ localRoot: '.', remoteRoot: '/api' }],
  };
  const given = sources({ 'assertpoint.projects': [entry] });
  const launch = buildLaunch({ ...given, variables: { ...given.variables, workspaceFolder: root } }, 'run');
  assert.deepEqual(
    [launch.launcher, launch.python, launch.pathMappings],
    [entry.launcher, entry.python, [{ localRoot: root, remoteRoot: '/api' }]],
  );
});

test('the console of a debug-test configuration applies when debugging', () => {
  for (const console of ['integratedTerminal', 'externalTerminal']) {
    const given = sources({}, { configurations: [{ purpose: ['debug-test'], console }] });
    assert.deepEqual(
      [buildLaunch(given, 'debug').console, buildLaunch(given, 'run').console],
      [console, undefined],
    );
  }
});
