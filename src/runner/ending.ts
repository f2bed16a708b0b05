// Explains a Python that did not end in order, and gives the run's exit code.
import type { FailureRouter } from './failures/failureRouter';
import type { Notices } from './output/notices';
import { describeExit } from './process/exits';
import type { PythonProcess } from './process/pythonProcess';
import type { Attempts } from './results/attempts';
import type { TestResults } from './results/testResults';

export const exitCodes = { passed: 0, failed: 1, interrupted: 2, internalError: 3, unusable: 4, noTests: 5 };

export class Ending {
  constructor(
    private readonly results: TestResults,
    private readonly attempts: Attempts,
    private readonly router: FailureRouter,
    private readonly notices: Notices,
  ) {}

  explain(python: PythonProcess, code: number): void {
    if (python.isDone) this.explainRefusal(python, code);
    else if (!python.isStopped) this.explainDeath(python, code);
  }

  markCrashed(testId: string | null, event: string): void {
    const record = this.results.record(testId);
    this.router.testEnds(record);
    const text = `${event} while this test was running.`;
    // No choice or rule about an earlier failure covers this.
    record.choice = undefined;
    for (const entry of record.failures) entry.override = undefined;
    this.results.finish(record, [{ outcome: 'errored', duration: 0, text }]);
  }

  private explainDeath(python: PythonProcess, code: number): void {
    if (this.notices.hasProblem && this.attempts.active.size === 0) return;
    const { loss, options } = python;
    if (options.program) {
      if (loss) this.notices.problem(`${loss}, so the program was ended.`);
      else if (code < 0) this.notices.notice(`The program ${describeExit(code)}.`);
      return;
    }
    const victims = [...this.attempts.active].map((record) => record.testId);
    for (const testId of victims) this.markCrashed(testId, loss ?? `Python ${describeExit(code)}`);
    if (loss)
      return this.notices.problem(`${loss}. The results so far stand. Run again for the other tests.`);
    const remedy = victims.length
      ? `during ${victims.join(', ')}. The tests after it did not run: fix or exclude that test, and run again.`
      : 'outside any test. The output may show why.';
    this.notices.problem(`Python ${describeExit(code)} ${remedy}`);
  }

  /** The runner has printed why it refused to run, but an editor would not show that output by itself. */
  private explainRefusal(python: PythonProcess, code: number): void {
    const isRefusal = code === exitCodes.internalError || code === exitCodes.unusable;
    if (!isRefusal || this.notices.hasProblem || python.options.program) return;
    const remedy = 'Check the "args" setting and the test configuration';
    this.notices.problem(
      `The tests could not run. ${remedy}. The runner printed:\n${python.lastOutput.trim()}`,
    );
  }

  exitCode(python: PythonProcess, own: number): number {
    if (python.isStopped) return exitCodes.interrupted;
    // A shell reports a signal as 128 plus its number.
    if (python.options.program && own !== 0) return own < 0 ? 128 - own : own;
    // A higher code comes from a plugin or an option, and says more than "failed".
    if (this.results.hasFailure) return python.isDone && own > exitCodes.noTests ? own : exitCodes.failed;
    if (this.notices.hasProblem) return exitCodes.unusable;
    // The runtime takes overridden failures out of the runner's count, so a code that remains has another cause.
    return own === exitCodes.noTests && this.results.hasOverriddenFailure ? exitCodes.passed : own;
  }
}
