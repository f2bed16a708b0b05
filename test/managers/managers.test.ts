// The real tools make their environments, and Assertpoint finds the interpreter that each of them would run.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';
import { findInterpreter } from '../../src/runner/environment/interpreter';
import { withVariables } from '../../src/runner/environment/variables';
import { Project, python, type Files } from '../support/project';

interface Story {
  files: Files;
  /** Its last word is the interpreter. */
  run: string;
  before?: string;
  env?: Record<string, string>;
  /** The folder that the user opens. */
  folder?: string;
}

const pyproject = (more = '') => ({
  'pyproject.toml': `[project]\nname = "My_Shop.api"\nversion = "1"\nrequires-python = ">=3.10"\n${more}`,
});
const hatchEnv = (more = '') => pyproject(`[tool.hatch.envs.default]\nskip-install = true\n${more}`);

const stories: Record<string, Story> = {
  Poetry: { files: pyproject(), run: 'poetry run python' },
  'Poetry, with its own store, from a subfolder': {
    files: { ...pyproject(), 'poetry.toml': '[virtualenvs]\npath = "{cache-dir}/others"', 'tests/a.py': '' },
    run: 'poetry run python',
    folder: 'tests',
  },
  Pipenv: { files: { Pipfile: '' }, run: 'pipenv run python' },
  'Pipenv, with a name in .venv': {
    files: { Pipfile: '', '.venv': 'named' },
    run: 'pipenv run python',
    env: { WORKON_HOME: '~/envs' },
  },
  Hatch: { files: hatchEnv(), run: 'hatch run python' },
  'Hatch, with only a test environment': {
    files: hatchEnv('[tool.hatch.envs.test]'),
    run: 'hatch run test:python',
  },
  'Hatch, with a path': { files: hatchEnv('path = "build/env"'), run: 'hatch run python' },
  'PDM, outside the project': {
    files: pyproject(),
    before: 'pdm config venv.in_project false',
    run: 'pdm run python',
  },
  'uv, in a member of a workspace': {
    files: {
      ...pyproject('[tool.uv.workspace]\nmembers = ["jobs"]'),
      'jobs/pyproject.toml': '[project]\nname = "jobs"\nversion = "1"',
    },
    run: 'uv run --offline python',
    folder: 'jobs',
  },
  'uv, with UV_PROJECT_ENVIRONMENT': {
    files: pyproject(),
    run: 'uv run --offline python',
    env: { UV_PROJECT_ENVIRONMENT: 'elsewhere' },
  },
};

for (const [name, story] of Object.entries(stories)) {
  test(name, () => {
    const project = new Project(story.files, 'My Shop é');
    const home = new Project({}).root;
    const foreign = Object.keys(process.env).filter((each) => /^(XDG_|VIRTUAL_ENV|CONDA_|WORKON)/.test(each));
    const env = withVariables(process.env, {
      ...Object.fromEntries(foreign.map((each) => [each, null])),
      ...{ HOME: home, PYTHONUTF8: '1', UV_PYTHON: python },
      ...story.env,
    });
    const cwd = project.path(story.folder ?? '');
    const run = (command: string, ...more: string[]) => {
      const [tool = '', ...args] = command.split(' ');
      const options = { cwd, env, encoding: 'utf8', stdio: 'pipe' } as const;
      return execFileSync(path.join(path.dirname(python), tool), [...args, ...more], options).trim();
    };
    if (story.before) run(story.before);
    const prefix = run(story.run, '-c', '__import__("sys").stdout.write(__import__("sys").prefix)');
    assert.equal(path.relative(prefix, path.join(findInterpreter(undefined, [cwd], env), '../..')), '');
  });
}
