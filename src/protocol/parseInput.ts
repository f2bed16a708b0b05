import type * as z from 'zod';
import * as errors from './errors';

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
  throw errors.invalidInput(problems);
}
