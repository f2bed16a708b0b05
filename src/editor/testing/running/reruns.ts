// Starts a run again, or some of its tests, in the way that it was started.
import * as vscode from 'vscode';
import * as errors from '../../../protocol/errors';
import type { RunMode } from '../../../protocol/panel';
import type { DebugSessions } from '../../debug/sessions';
import type { ActiveRun } from '../../runFeed';
import type { TestRuns } from './runs';

export class Reruns {
  constructor(
    private readonly runs: TestRuns,
    private readonly sessions: DebugSessions,
    private readonly profiles: Record<RunMode, vscode.TestRunProfile>,
  ) {}

  /** Without `testIds`, all that the run was asked for. */
  async repeat(run: ActiveRun, mode: RunMode, testIds?: string[]): Promise<void> {
    const { nodes, request } = this.runs.originOf(run);
    const picked = testIds?.flatMap((id) => {
      const node = nodes?.get(id);
      return node ? [{ item: node.item, name: node.test ? id : node.path }] : [];
    });
    if (picked?.length === 0) throw errors.failuresHaveNoTest();
    // The variables and arguments of a launch configuration may be what made the tests fail.
    if (!request)
      return this.sessions.repeat(
        run,
        mode,
        picked?.map(({ name }) => name),
      );
    if (picked)
      return this.start(
        mode,
        picked.map(({ item }) => item),
      );
    return this.start(mode, request.include, request.exclude);
  }

  async start(
    mode: RunMode,
    include?: readonly vscode.TestItem[],
    exclude?: readonly vscode.TestItem[],
  ): Promise<void> {
    // VS Code saves only for the runs that it starts itself.
    if (vscode.workspace.getConfiguration('testing').get('saveBeforeTest')) await vscode.workspace.saveAll();
    await this.runs.run(new vscode.TestRunRequest(include, exclude, this.profiles[mode]));
  }
}
