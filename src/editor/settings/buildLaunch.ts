// Folds launch attributes, settings and their `python.*` counterparts into the Launch of any kind of run.
import { statSync } from 'node:fs';
import * as path from 'node:path';
import * as z from 'zod';
import { launchSchema, type Launch } from '../../protocol/launch';
import { parseInput } from '../../protocol/parseInput';
import { expandHome } from '../../protocol/paths';
import { findDebugTest } from './debugTest';
import { attributesOf } from './projectAttributes';
import { projectFor, readProjects } from './projects';
import { theirFrameworks, theirUnittestArgs } from './pythonDefaults';
import { substitute, type Variables } from './variables';

/** Attributes that say what to run or that the editor supplies, as opposed to those that are settings too. */
const notSettings = [
  'tests',
  'exclude',
  'configFrom',
  'program',
  'coverage',
  'noDebug',
  'workspaceFolder',
  'xfailWriter',
  'clientSaves',
  'confirmWithin',
  'spares',
];
export const settingNames = [
  ...Object.keys(launchSchema.shape).filter((name) => !notSettings.includes(name)),
  'debugArgs',
];
/** Conditions are Python code, in which `${` is not a VS Code variable. */
const takeVariables = [
  'python',
  'args',
  'debugArgs',
  'cwd',
  'env',
  'envFile',
  'instrument',
  'launcher',
  'pathMappings',
];
const takenFromDebugTest = ['python', 'cwd', 'env', 'envFile', 'justMyCode', 'console'];
const confirmWithinSeconds = 60;

export interface LaunchSources {
  /** The value that the user gave a setting, by its full name. Undefined where the default applies. */
  setting(name: string): unknown;
  /** The entries of launch.json. */
  configurations: unknown;
  /** The Python extension's choice. */
  interpreter: string | undefined;
  variables: Variables;
}

/** One source of a value, under the name that the user knows it by. */
type Candidate = [origin: string, value: unknown];

export function buildLaunch(
  sources: LaunchSources,
  mode: 'run' | 'debug',
  attributes: Record<string, unknown> = {},
): Launch {
  const debugTest = mode === 'debug' && !attributes.program ? findDebugTest(sources.configurations) : {};
  const launch: Record<string, unknown> = {};
  const projects = readProjects(sources.setting('assertpoint.projects'), sources.variables);
  const project = projectFor(projects, sources.variables.workspaceFolder ?? '', attributes);
  const launcher =
    attributes.launcher ?? project?.overrides.launcher ?? sources.setting('assertpoint.launcher');
  const hasLauncher = Array.isArray(launcher) && launcher.length > 0;
  const ofProject = project ? attributesOf(project, sources.variables, hasLauncher) : {};

  const candidatesFor = (name: string): Candidate[] => {
    const configured: Candidate[] = [setting(sources, `assertpoint.${name}`)];
    // `${command:…}` and `${file}` have a value only when VS Code starts that configuration itself.
    if (
      takenFromDebugTest.includes(name) &&
      !/\$\{(command:|input:|config:|file)/.test(JSON.stringify(debugTest[name] ?? ''))
    ) {
      configured.push([`In the debug-test launch configuration, ${name}`, debugTest[name]]);
    }
    // The Python extension's choice is an interpreter of this machine.
    if (name !== 'python' || !hasLauncher) configured.push(...counterparts(name, launch.framework, sources));
    const expand = (value: unknown) =>
      takeVariables.includes(name) ? substitute(value, sources.variables) : value;
    return configured.map(([origin, value]) => [origin, expand(value)]);
  };

  for (const [name, schema] of Object.entries<z.ZodType>(launchSchema.shape)) {
    // A script's arguments have nothing to do with the test runner's.
    const configurable = settingNames.includes(name) && !(name === 'args' && attributes.program);
    const candidates: Candidate[] = [[`The launch attribute ${name}`, attributes[name]]];
    if (configurable && project) candidates.push([`${project.origin}.${name}`, ofProject[name]]);
    if (configurable) candidates.push(...candidatesFor(name));
    const given = candidates.filter(([, value]) => isGiven(name, value));
    if (name === 'env' || name === 'pauseOn') {
      launch[name] = Object.assign({}, ...given.map((each) => parse(schema, each)).reverse());
    } else {
      launch[name] = parse(schema, given[0] ?? [name, undefined]);
    }
  }

  const built = launchSchema.parse(launch);
  if (mode === 'debug' && !built.program) {
    const [debugArgs = ['debugArgs', undefined]] = candidatesFor('debugArgs');
    built.args = [...built.args, ...parse(launchSchema.shape.args, debugArgs)];
  }
  built.confirmWithin ??= confirmWithinSeconds;
  built.workspaceFolder ??= sources.variables.workspaceFolder;
  return { ...built, xfailWriter: 'client', clientSaves: true };
}

function setting(sources: LaunchSources, name: string): Candidate {
  return [`The setting ${name}`, sources.setting(name)];
}

/** The Settings editor leaves `""` behind in a cleared box, and the Python extension uses null for unset. */
function isGiven(name: string, value: unknown): boolean {
  return value !== undefined && value !== null && (value !== '' || name === 'envFile');
}

function parse<T>(schema: z.ZodType<T>, [origin, value]: Candidate): T {
  // Wrapped, so that the path of a nested value continues its origin: `outcomeRules[0].when`.
  return parseInput(z.object({ $: schema }), { $: value }, (name) => origin + name.slice(1)).$;
}

function counterparts(name: string, framework: unknown, sources: LaunchSources): Candidate[] {
  const python = (key: string) => setting(sources, `python.${key}`);
  const enabled = (each: string) => sources.setting(`python.testing.${each}Enabled`) === true;
  switch (name) {
    case 'python': {
      const fallback = python('defaultInterpreterPath');
      // That setting uses "python" to mean "none", so the value must not hide a virtual environment.
      return [
        ["The Python extension's interpreter", sources.interpreter],
        ...(fallback[1] === 'python' ? [] : [fallback]),
      ];
    }
    case 'framework':
      return [['python.testing', theirFrameworks.find(enabled)]];
    case 'args':
      if (framework === 'unittest')
        return [python('testing.unittestArgs'), ['', enabled('unittest') ? theirUnittestArgs : undefined]];
      return framework === 'pytest' || framework === 'auto' ? [python('testing.pytestArgs')] : [];
    case 'confirmEdits':
      return [['', true]];
    case 'justMyCode':
      return [setting(sources, 'debugpy.debugJustMyCode')];
    case 'cwd':
      return [python('testing.cwd')];
    case 'envFile': {
      // The Python extension ignores a missing file, so a project that was set up for it may name a missing file.
      const [origin, value] = python('envFile');
      const { variables } = sources;
      const file = path.resolve(
        variables.workspaceFolder ?? '',
        expandHome(substitute(String(value), variables), variables.userHome),
      );
      const missing = typeof value === 'string' && !statSync(file, { throwIfNoEntry: false })?.isFile();
      return [[origin, missing ? '' : value]];
    }
    default:
      return [];
  }
}
