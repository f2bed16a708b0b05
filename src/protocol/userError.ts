import type * as z from 'zod';

/** A fault that the user can mend. Its message names the cause and the remedy, and is shown as it is. */
export class UserError extends Error {}

/** There is no Python, or none that is new enough. */
export class InterpreterError extends UserError {}

/** By the words, because a problem arrives as text from the runtime and from a debug session. */
export function lacksRunner(message: string): boolean {
  return /^\S+ is not installed for |^pytest \S+ is too old/.test(message);
}

/** Another interpreter, or a new environment, is the remedy for this problem. */
export function concernsInterpreter(message: string): boolean {
  return lacksRunner(message) || /(Install|Choose) Python 3\.\d+ or newer/.test(message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Parses what a user wrote; `describe` turns an attribute's path into the name that they know it by. */
export function parseInput<T>(schema: z.ZodType<T>, input: unknown, describe: (name: string) => string): T {
  const parsed = schema.safeParse(input, { reportInput: true });
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map((issue) => {
    const name = issue.path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
    const found = issue.input === undefined ? 'is missing' : `cannot be ${JSON.stringify(issue.input)}`;
    const allowed = issue.message.replace(/^Invalid (input|option): /, '').replace(/, received \w+$/, '');
    return `${describe(name.slice(1))} ${found}: ${allowed}.`;
  });
  throw new UserError(problems.join(' '));
}
