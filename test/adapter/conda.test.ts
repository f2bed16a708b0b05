// conda's and pixi's environments are activated. They are laid out as those tools do it, around a real Python.
import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { askPython, isWindows, lifeline } from '../support/machine';
import { Project, withoutTemporaryFolder, type Files } from '../support/project';
import { Session } from '../support/session';

const base = askPython('os.path.realpath(sys._base_executable)');
const extension = isWindows ? 'bat' : 'sh';
/** `$NAME` in the value stands for that variable. */
const assign = (name: string, value: string) =>
  isWindows ? `set "${name}=${value.replace(/\$(\w+)/g, '%$1%')}"\r\n` : `export ${name}="${value}"\n`;

function makeEnvironment(project: Project, prefix: string, files: Files = {}): void {
  for (const [name, content] of Object.entries({ 'conda-meta/history': '', ...files }))
    project.write(`${prefix}/${name}`, Buffer.from(content));
  if (isWindows) {
    const home = path.dirname(base);
    for (const name of readdirSync(home).filter((each) => /^python\.exe$|\.dll$/.test(each)))
      copyFileSync(path.join(home, name), project.path(`${prefix}/${name}`));
    project.write(`${prefix}/pyvenv.cfg`, `home = ${home}`);
  } else {
    mkdirSync(project.path(`${prefix}/bin`));
    symlinkSync(base, project.path(`${prefix}/bin/python`));
  }
}

const printVariables = { 'main.py': 'import json, os\nprint(json.dumps(dict(os.environ)))' };

async function variablesIn(session: Session, env: object = {}): Promise<Record<string, string>> {
  await session.launch({ python: undefined, program: 'main.py', noDebug: true, env });
  assert.equal(await session.end(), 0, session.transcript);
  return JSON.parse(session.output) as Record<string, string>;
}

test("conda: PATH, its variables and activate.d, under the user's own variables", async (t) => {
  const project = new Project({ ...printVariables, '.env': 'OWN=file' }, "it's (a) & b é");
  makeEnvironment(project, '.conda', {
    'conda-meta/state': '{ "env_vars": { "STATE": "state", "BOTH": "state", "GONE": "***unset***" } }',
    'etc/conda/env_vars.d/gdal.json': '{ "BOTH": "package", "GONE": "package" }',
    [`etc/conda/activate.d/a.${extension}`]: `echo noise\n${assign('DATA', '$CONDA_PREFIX/share')}`,
    [`etc/conda/activate.d/b.${extension}`]:
      assign('LATER', '$STATE!') + assign('OWN', 'script') + assign('LIST', `lib${path.delimiter}$LIST`),
    'etc/conda/activate.d/c.fish': 'exit 1',
  });
  const env = await variablesIn(new Session(t, project), { LIST: 'own' });
  const prefix = project.path('.conda');
  assert.deepEqual(
    [env.CONDA_PREFIX, env.STATE, env.BOTH, env.GONE, env.DATA, env.LATER, env.OWN, env.LIST],
    [prefix, 'state', 'state', undefined, `${prefix}/share`, 'state!', 'file', `lib${path.delimiter}own`],
  );
  const folders = env.PATH!.split(path.delimiter).map((folder) => path.relative(prefix, folder));
  assert.equal(folders[0], isWindows ? '' : 'bin');
  assert.equal(folders.includes('Library\\bin'), isWindows);
  assert.deepEqual(
    Object.keys(env).filter((name) => name.startsWith('ASSERTPOINT_WORD')),
    [],
  );
});

test('conda: the environment that environment.yml names is found', async (t) => {
  const project = new Project({ ...printVariables, 'environment.yml': 'channels: []\nname: "shop" # ours' });
  for (const name of ['other', 'shop']) makeEnvironment(project, `miniconda/envs/${name}`);
  const listed = ['other', 'removed', 'shop'].map((name) => project.path(`miniconda/envs/${name}`));
  project.write('home/.conda/environments.txt', listed.join('\r\n'));
  const home = project.path('home');
  const env = await variablesIn(new Session(t, project), { HOME: home, USERPROFILE: home });
  assert.deepEqual([env.CONDA_PREFIX, env.CONDA_DEFAULT_ENV], [listed[2], 'shop']);
});

test("pixi: the environment that has pytest, with its features' activation", async (t) => {
  const reference = isWindows ? '%FROM_SCRIPT%' : '$FROM_SCRIPT';
  const project = new Project({
    ...printVariables,
    [`setup.${extension}`]: Buffer.from(assign('FROM_SCRIPT', '$PIXI_ENVIRONMENT_NAME')),
    'pixi.toml': `
      workspace.name = "shop"
      environments.test = ["test"]
      activation.env = { WHO = "default", SYSTEM = "any", AFTER = "${reference}!" }
      feature.test.activation.env.WHO = "feature"
      feature.unused.activation.env.UNUSED = "1"
      target.unix.activation = { scripts = ["setup.sh"], env.SYSTEM = "own" }
      target.win.activation = { scripts = ["setup.bat"], env.SYSTEM = "own" }
    `,
  });
  makeEnvironment(project, '.pixi/envs/default');
  makeEnvironment(project, '.pixi/envs/test', { 'Scripts/pytest.exe': '' });
  const env = await variablesIn(new Session(t, project));
  assert.deepEqual(
    [env.CONDA_PREFIX, env.PIXI_PROJECT_ROOT, env.WHO, env.SYSTEM, env.AFTER, env.UNUSED],
    [project.path('.pixi/envs/test'), project.root, 'feature', 'own', 'test!', undefined],
  );
});

for (const [manifest, table] of [
  ['pixi.toml', 'environments.default'],
  ['pyproject.toml', 'tool.pixi.environments.default'],
] as const) {
  test(`pixi: [${table}.activation] comes before that of the features`, async (t) => {
    const project = new Project({
      ...printVariables,
      [`own.${extension}`]: Buffer.from(assign('FROM_SCRIPT', 'yes')),
      [manifest]: `
        [${table}]
        features = ["test"]
        activation = { scripts = ["own.${extension}"], env = { WHO = "environment", SYSTEM = "any" } }
        target.${isWindows ? 'win' : 'unix'}.activation.env.SYSTEM = "own"

        [${table.replace('environments.default', 'feature.test')}.activation]
        env = { WHO = "feature", OTHER = "feature" }
      `,
    });
    makeEnvironment(project, '.pixi/envs/default');
    const env = await variablesIn(new Session(t, project));
    assert.deepEqual(
      [env.WHO, env.SYSTEM, env.FROM_SCRIPT, env.OTHER],
      ['environment', 'own', 'yes', 'feature'],
    );
  });
}

test('scripts run where there is no temporary folder', async (t) => {
  const project = new Project(printVariables);
  makeEnvironment(project, '.conda', { [`etc/conda/activate.d/a.${extension}`]: assign('DATA', 'set') });
  const session = new Session(t, project, undefined, withoutTemporaryFolder);
  assert.equal((await variablesIn(session)).DATA, 'set');
});

test('a script that ends its shell is named, with what it printed', async (t) => {
  const project = new Project(printVariables);
  makeEnvironment(project, '.conda', {
    [`etc/conda/activate.d/cuda.${extension}`]: 'echo no driver\nexit 3\n',
  });
  const session = await new Session(t, project).launch({ python: undefined, program: 'main.py' });
  assert.equal(await session.end(), 4);
  assert.match(
    session.bodies('assertpoint/problem')[0].message,
    /could not be activated.*cuda\.[^]*no driver/,
  );
});

test('Stop ends a script that hangs', async (t) => {
  const { hold, connected, ended } = await lifeline(t);
  const project = new Project(printVariables);
  const script = `"${base}" -c "${hold}; line.recv(1)"\n`;
  makeEnvironment(project, '.conda', { [`etc/conda/activate.d/a.${extension}`]: script });
  const session = await new Session(t, project).launch({ python: undefined, program: 'main.py' });
  await connected;
  await session.request('terminate');
  assert.equal(await session.end(), 2);
  await ended;
});
