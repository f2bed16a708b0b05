// What an adapter asks of the editor, which keeps the spare Python between debug sessions.
import * as z from 'zod';

/** All that a Python is started with. Two of one recipe are alike. */
export const recipeSchema = z.object({
  python: z.string(),
  args: z.array(z.string()),
  cwd: z.string(),
  env: z.record(z.string(), z.string().optional()),
});
export type Recipe = z.infer<typeof recipeSchema>;

export const spareRequestSchema = z.discriminatedUnion('type', [
  // The options are those of the last run, and the best guess at the next.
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
