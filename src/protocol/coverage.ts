import * as z from 'zod';

export const fileCoverageSchema = z.object({
  path: z.string(),
  /** The first lines of statements. */
  executed: z.array(z.number()),
  missing: z.array(z.number()),
  /** `to` is negative for a way out of the function. */
  branches: z.array(z.object({ line: z.number(), to: z.number(), taken: z.boolean() })),
});
export type FileCoverage = z.infer<typeof fileCoverageSchema>;
export type Branch = FileCoverage['branches'][number];
