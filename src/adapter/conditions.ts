// Checks conditions as they are set.
import { problemWithExpression } from '../runner/process/expressionCheck';

export class ConditionChecker {
  private readonly problems = new Map<string, Promise<string | undefined>>();

  /**
   * Without an interpreter, every condition passes. The launch then reports the missing interpreter, or the
   * runtime reports a bad condition.
   */
  constructor(private readonly python: () => string | undefined) {}

  problem(condition: string): Promise<string | undefined> {
    const known = this.problems.get(condition) ?? this.ask(condition);
    this.problems.set(condition, known);
    return known;
  }

  private async ask(condition: string): Promise<string | undefined> {
    const python = condition.trim() ? this.python() : undefined;
    if (!python) return undefined;
    const problem = (await problemWithExpression(python, condition)) ?? undefined;
    return (
      problem &&
      `"${condition}" is not a Python expression (${problem}). Correct it, as in: raised("KeyError")`
    );
  }
}
