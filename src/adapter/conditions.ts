// Checks conditions as they are set. Only Python itself can tell what it will accept.
import { execFile } from 'node:child_process';
import * as z from 'zod';

const check = `
import json, sys
def problem(text):
    try:
        compile(text.strip(), "<condition>", "eval")
    except (SyntaxError, ValueError) as error:
        return getattr(error, "msg", str(error))
print(json.dumps(problem(json.loads(sys.stdin.buffer.read()))))
`;

export class ConditionChecker {
  private readonly problems = new Map<string, Promise<string | undefined>>();

  /** Without an interpreter every condition passes; the launch reports that, and the runtime a bad condition. */
  constructor(private readonly python: () => string | undefined) {}

  problem(condition: string): Promise<string | undefined> {
    const known = this.problems.get(condition) ?? this.ask(condition);
    this.problems.set(condition, known);
    return known;
  }

  private async ask(condition: string): Promise<string | undefined> {
    const python = condition.trim() ? this.python() : undefined;
    if (!python) return undefined;
    const answer = await new Promise<string>((resolve) => {
      const child = execFile(python, ['-I', '-S', '-c', check], { timeout: 10_000 }, (error, stdout) =>
        resolve(error ? 'null' : stdout),
      );
      child.stdin?.on('error', () => undefined).end(JSON.stringify(condition));
    });
    const problem = z.string().safeParse(/^".*"\s*$/.test(answer) ? JSON.parse(answer) : undefined).data;
    return (
      problem &&
      `"${condition}" is not a Python expression (${problem}). Correct it, as in: raised("KeyError")`
    );
  }
}
