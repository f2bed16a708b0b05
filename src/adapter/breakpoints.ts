// Everything that the user has asked to pause on. These breakpoints outlive a restart.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { failedCondition } from '../protocol/names';
import type { LiveOptions } from '../protocol/launch';
import type { AwaitedRaise, FailedBreakpoint, PausePolicy } from '../protocol/runtime';
import type { ConditionChecker } from './conditions';
import { combineFilters, defaultFilters, isFilterId, type FilterState } from './filters';
import { parseHitCondition } from './hitCondition';

export type Numbered<T> = T & { id: number };

interface CountingBreakpoint extends FailedBreakpoint {
  hits: number;
  admits(hits: number): boolean;
}

export class Breakpoints {
  pauseOn: LiveOptions['pauseOn'] = {};
  /** By file: the breakpoints that debugpy has to trace for. */
  readonly ordinary = new Map<string, Numbered<DebugProtocol.SourceBreakpoint>[]>();
  functions: Numbered<DebugProtocol.FunctionBreakpoint>[] = [];
  /** From Restart test with `atRaise`, until that test pauses or ends. */
  awaitedRaise: AwaitedRaise | undefined;
  private readonly onFailure = new Map<string, CountingBreakpoint[]>();
  private view = defaultFilters;
  private lastId = 0;

  constructor(private readonly conditions: ConditionChecker) {}

  get filters(): FilterState {
    return combineFilters(this.view, this.pauseOn);
  }

  get needTracing(): boolean {
    const hasLines = [...this.ordinary.values()].some((inFile) => inFile.length > 0);
    return hasLines || this.needEveryCall;
  }

  get needEveryCall(): boolean {
    return this.functions.length > 0 || this.needExceptions;
  }

  get needExceptions(): boolean {
    return this.filters.caught !== undefined || this.awaitedRaise !== undefined;
  }

  policy(): PausePolicy {
    return {
      filters: this.filters,
      breakpoints: [...this.onFailure.values()].flat(),
      tracing: this.needTracing,
      awaitedRaise: this.awaitedRaise,
    };
  }

  /** Counts a failure at a `failed()` breakpoint, and tells whether its hit condition holds. */
  hit(id: number): boolean {
    const breakpoint = [...this.onFailure.values()].flat().find((each) => each.id === id);
    return breakpoint !== undefined && breakpoint.admits(++breakpoint.hits);
  }

  resetHits(): void {
    for (const breakpoint of [...this.onFailure.values()].flat()) breakpoint.hits = 0;
  }

  async setInFile(
    path: string,
    wanted: DebugProtocol.SourceBreakpoint[],
  ): Promise<DebugProtocol.Breakpoint[]> {
    const problems = await Promise.all(
      wanted.map(({ condition = '' }) => this.conditions.problem(condition)),
    );
    const before = this.onFailure.get(path) ?? [];
    const onFailure: CountingBreakpoint[] = [];
    const ordinary: Numbered<DebugProtocol.SourceBreakpoint>[] = [];
    const answers = wanted.map((breakpoint, index) => {
      const { line, condition = '', logMessage, hitCondition } = breakpoint;
      const id = ++this.lastId;
      const admits = parseHitCondition(hitCondition);
      const message = problems[index];
      if (message) return { id, line, verified: false, message };
      if (!failedCondition.test(condition)) ordinary.push({ ...breakpoint, id });
      else if (!admits) {
        return {
          id,
          line,
          verified: false,
          message: `"${hitCondition}" is not a valid hit count. Use 3, >= 3 or % 3.`,
        };
      } else {
        // The editor sends all of a file's breakpoints whenever one of them changes.
        const hits = before.find((each) => each.line === line && each.condition === condition)?.hits ?? 0;
        onFailure.push({ id, path, line, condition, logMessage, hits, admits });
      }
      return { id, line, verified: true };
    });
    this.onFailure.set(path, onFailure);
    this.ordinary.set(path, ordinary);
    return answers;
  }

  setFunctions(wanted: DebugProtocol.FunctionBreakpoint[]): DebugProtocol.Breakpoint[] {
    this.functions = wanted.map((breakpoint) => ({ ...breakpoint, id: ++this.lastId }));
    return this.functions.map(({ id }) => ({ id, verified: true }));
  }

  /** A filter whose condition is refused stays on without it: a typing error must not hide failures. */
  async setFilters(
    args: DebugProtocol.SetExceptionBreakpointsArguments,
  ): Promise<DebugProtocol.Breakpoint[]> {
    const wanted = [
      ...args.filters.map((filterId) => ({ filterId, condition: '' })),
      ...(args.filterOptions ?? []),
    ];
    const problems = await Promise.all(
      wanted.map(({ condition = '' }) => this.conditions.problem(condition)),
    );
    const view: FilterState = {};
    const answers = wanted.map(({ filterId, condition = '' }, index) => {
      if (!isFilterId(filterId)) {
        return {
          verified: false,
          message: `There is no filter "${filterId}". Use assertion, error, background or caught.`,
        };
      }
      const message = problems[index];
      view[filterId] = message ? '' : condition.trim();
      return { verified: !message, message };
    });
    this.view = view;
    return answers;
  }
}
