// What becomes of the files that the user saves during a run.
import * as z from 'zod';

const refusalSchema = z.object({
  path: z.string(),
  line: z.number(),
  reason: z.string(),
  /** A new Python could not run the file either. */
  isSyntaxError: z.boolean().optional(),
});
export type Refusal = z.infer<typeof refusalSchema>;

/** One process's answer to `prepareEdits`. The process has changed nothing yet. */
export const preparedEditsSchema = z.object({
  changed: z.array(z.object({ path: z.string() })),
  refused: z.array(refusalSchema),
  /**
   * What the process did shows that a swap leaves nothing of the old code behind. If this is false and nothing is
   * refused, Retry may still swap, but Try the fix takes a new Python.
   */
  isKnownSafe: z.boolean(),
  /** Sentences on why it is not known to be safe. */
  doubts: z.array(z.string()).optional(),
  /** Files that were sent, and that a new Python on that side would read as they were before. */
  oldCopies: z.array(z.object({ path: z.string() })).optional(),
  /** Sentences about things that still depend on the old code. */
  notes: z.array(z.string()),
});
export type PreparedEdits = z.infer<typeof preparedEditsSchema>;
