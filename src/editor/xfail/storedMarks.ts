import * as z from 'zod';
import type { XfailMark } from '../../protocol/dap';
import { xfailTargetSchema } from '../../protocol/failure';

const storedSchema = z.array(z.object({ testId: z.string(), target: xfailTargetSchema, reason: z.string() }));

/** The markers that were still due when a window closed. */
export function parseStoredMarks(stored: unknown): XfailMark[] {
  return storedSchema.safeParse(stored).data ?? [];
}
