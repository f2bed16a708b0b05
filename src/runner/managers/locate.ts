// Finds a project's environments by the files of their managers, which need not be on PATH and are never started.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { environmentFolders } from '../../protocol/names';
import { condaEnvironments, environmentFiles } from './conda';
import { nearestWith, textOf, type Locator } from './files';
import { hatchEnvironments } from './hatch';
import { pipenvEnvironments } from './pipenv';
import { pixiEnvironments } from './pixi';
import { poetryEnvironments } from './poetry';

export interface Found {
  python: string;
  /** For a list to choose from, such as `Poetry`. */
  origin: string;
}

export function interpreterIn(environment: string): string | undefined {
  return ['bin/python', 'Scripts/python.exe', 'python.exe']
    .map((file) => path.join(environment, file))
    .find((file) => existsSync(file));
}

const inFolder: Locator = (project) => environmentFolders.map((name) => path.join(project, name));
const ofUv: Locator = (project, env) => [path.resolve(project, env.UV_PROJECT_ENVIRONMENT || '.venv')];
const dotVenv: Locator = (project) => [path.join(project, '.venv')];

/** With the files that mark a project's root. */
const managers: [origin: string, marks: string[], locate: Locator][] = [
  ['uv', ['uv.lock'], ofUv],
  ['pixi', ['.pixi/envs'], pixiEnvironments],
  ['Pipenv', ['Pipfile'], pipenvEnvironments],
  ['Poetry', ['pyproject.toml'], poetryEnvironments],
  ['Hatch', ['pyproject.toml', 'hatch.toml'], hatchEnvironments],
  ['conda', environmentFiles, condaEnvironments],
  ['of the project', ['pyproject.toml', 'Pipfile'], dotVenv],
];

const hasPytest = (environment: string) =>
  ['bin/pytest', 'Scripts/pytest.exe'].some((file) => existsSync(path.join(environment, file)));

export function foundIn(environments: string[], origin: string): Found[] {
  return environments.flatMap((each) => interpreterIn(each) ?? []).map((python) => ({ python, origin }));
}

function ofPdm(project: string | undefined): Found[] {
  const saved = project && textOf(path.join(project, '.pdm-python')).trim();
  const python = saved && path.resolve(project, saved);
  return python && existsSync(python) ? [{ python, origin: 'PDM' }] : [];
}

/**
 * Yields the likeliest environment first. It is lazy, so a caller that stops at a plain `.venv` pays for no
 * other search.
 */
export function* environmentsOf(folders: string[], env: NodeJS.ProcessEnv): Generator<Found> {
  for (const folder of folders) {
    // These two are choices that the user has made, so they win over a `.venv` that may be left over.
    yield* ofPdm(folder);
    if (env.UV_PROJECT_ENVIRONMENT && existsSync(path.join(folder, 'pyproject.toml')))
      yield* foundIn(ofUv(folder, env), 'uv');
    yield* foundIn(inFolder(folder, env), 'in this folder');
  }
  for (const folder of folders) {
    yield* ofPdm(nearestWith(folder, ['pyproject.toml']));
    for (const [origin, marks, locate] of managers) {
      const project = nearestWith(folder, marks);
      const all = project ? locate(project, env) : [];
      yield* foundIn([...all.filter(hasPytest), ...all.filter((each) => !hasPytest(each))], origin);
    }
  }
}
