// What an adapter asks of the editor, which keeps the spare Python between debug sessions.
import * as z from 'zod';
import type { RuntimeOptions } from './runtime';

/** Everything that a Python is started with. Two processes with the same recipe are interchangeable. */
export const recipeSchema = z.object({
  python: z.string(),
  args: z.array(z.string()),
  cwd: z.string(),
  env: z.record(z.string(), z.string().optional()),
});
export type Recipe = z.infer<typeof recipeSchema>;

export const spareRequestSchema = z.discriminatedUnion('type', [
  // The options come from the last run, and are the best guess for the next run.
  z.object({
    type: z.literal('prepare'),
    token: z.string(),
    recipe: recipeSchema,
    options: z.looseObject({}),
  }),
  z.object({ type: z.literal('take'), token: z.string(), recipe: recipeSchema, address: z.string() }),
]);

/** The answer to `take`. The spare's output and its exit follow. */
export const lentSchema = z.object({ pid: z.int() });

/** The first line on a spare's standard input. The second is the address of the run's channel. */
export interface SpareOrder {
  options: RuntimeOptions;
  /** When the spare was started, in seconds since the epoch. */
  started: number;
  python: string;
}
