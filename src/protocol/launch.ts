// The attributes of a launch, shared by the debug adapter, the CLI and the Testing view.
import * as z from 'zod';
import { filterIds, frameworks } from './names';

export const outcomeRuleSchema = z.strictObject({
  when: z.string().min(1),
  outcome: z.enum(['xfail', 'skip', 'pass']),
  reason: z.string().optional(),
});
export type OutcomeRule = z.infer<typeof outcomeRuleSchema>;

/** The attributes that `assertpoint/configure` can change during a run. */
export const liveOptionsSchema = z.object({
  pauseOn: z
    .partialRecord(
      z.enum(filterIds),
      z.union([z.boolean(), z.string()], 'expected true, false or a condition'),
    )
    .default({}),
  skippedAssertOutcome: z.enum(['failed', 'passed']).default('failed'),
  outcomeRules: z.array(outcomeRuleSchema).default([]),
  backgroundFailures: z.enum(['fail', 'warn', 'ignore']).default('fail'),
  applyEdits: z.boolean().default(true),
});
export type LiveOptions = z.infer<typeof liveOptionsSchema>;

export const launchSchema = liveOptionsSchema.extend({
  /** A path or a command. Unset: a virtual environment in `cwd` or `workspaceFolder`, else PATH. */
  python: z.string().min(1).optional(),
  /** Words that go before the interpreter. `python` then names the interpreter on the remote machine. */
  launcher: z.array(z.string()).default([]),
  pathMappings: z
    .array(z.object({ localRoot: z.string().min(1), remoteRoot: z.string().min(1) }))
    .default([]),
  /** Unset: a terminal for `program`, if the client has one. debugpy's `externalTerminal` gets the integrated one. */
  console: z.enum(['internalConsole', 'integratedTerminal', 'externalTerminal']).optional(),
  framework: z.enum(['auto', ...frameworks]).default('auto'),
  /** For the framework, or for `program`. */
  args: z.array(z.string()).default([]),
  /** Unset: `workspaceFolder`, else the current directory. */
  cwd: z.string().min(1).optional(),
  /** The base of relative paths in `cwd`, `python` and `envFile`. Unset: `cwd`. */
  workspaceFolder: z.string().min(1).optional(),
  /** Null removes a variable. */
  env: z.record(z.string(), z.string().nullable()).default({}),
  /** Unset: `.env`, if there is one. A file named here has to exist; an empty name reads none. */
  envFile: z.string().optional(),
  justMyCode: z.boolean().default(true),
  /** A run in which files were edited is followed by the same tests in a new Python. The setting is on by default. */
  confirmEdits: z.boolean().default(false),
  /** In seconds. After tests that took longer, the confirming run is only offered. Unset: no limit. */
  confirmWithin: z.number().min(0).optional(),
  record: z.enum(['auto', 'always', 'never']).default('auto'),
  keepWarm: z.boolean().default(true),
  failFast: z.boolean().default(false),
  workers: z.int().min(0).default(0),
  instrument: z.array(z.string()).default([]),
  /** The runner's own ids, or paths of files and folders. Empty means all. */
  tests: z.array(z.string()).default([]),
  /** Ids and paths to leave out of `tests`. */
  exclude: z.array(z.string()).default([]),
  /**
   * What pytest chooses its config file and root by: the `tests`, as on its command line, or the `project`, so
   * that a test has one id and one verdict however it is selected.
   */
  configFrom: z.enum(['tests', 'project']).default('tests'),
  program: z.string().min(1).optional(),
  /** Measures with coverage.py, and ends with an `assertpoint/coverage` event for each file. */
  coverage: z.boolean().default(false),
  noDebug: z.boolean().default(false),
  /** Who writes xfail markers when the run ends. An editor takes this over to make the edit undoable. */
  xfailWriter: z.enum(['adapter', 'client']).default('adapter'),
  /** The client answers each `assertpoint/save` event with an `assertpoint/saved` request. */
  clientSaves: z.boolean().default(false),
  /** Where the editor lends its spare Python. Unset: the adapter keeps one itself, for Restart. */
  spares: z
    .string()
    .regex(/^\d{1,5}:\w+$/)
    .optional(),
});
export type Launch = z.infer<typeof launchSchema>;
export type LaunchInput = z.input<typeof launchSchema>;
