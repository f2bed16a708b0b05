// What an adapter asks of the editor, which keeps the spare Python between debug sessions.
import * as z from 'zod';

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
