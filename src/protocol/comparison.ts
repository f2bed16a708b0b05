// The two sides of a failed comparison.
import * as z from 'zod';

const tableCellSchema = z.object({
  /** As Python reaches it from the operand, such as `[2, 0]`, `.loc['a', 'price']` or `.shape`. */
  path: z.string(),
  left: z.string(),
  right: z.string(),
  /** The labels of a frame's or a series's cell. */
  row: z.string().optional(),
  column: z.string().optional(),
  /** Left minus right, for numbers. */
  difference: z.string().optional(),
});
export type TableCell = z.infer<typeof tableCellSchema>;

const tableSideSchema = z.object({ type: z.string(), shape: z.array(z.number()), dtype: z.string() });
export type TableSide = z.infer<typeof tableSideSchema>;

/** How two arrays, frames or series differ. */
const tableSchema = z.object({
  left: tableSideSchema,
  right: tableSideSchema,
  /** Differences in shape, dtype and labels, where the assertion checks them. */
  properties: z.array(tableCellSchema),
  /** The first 100 cells that differ, row by row. */
  cells: z.array(tableCellSchema),
  differing: z.number(),
  compared: z.number(),
  /** Empty for an exact comparison. */
  tolerance: z.string(),
  /** For a frame: how many cells differ, in each column that has any. */
  columns: z.array(z.tuple([z.string(), z.number()])),
});
export type Table = z.infer<typeof tableSchema>;

/** What `==` found, for two values whose printed forms do not show it. */
const marksSchema = z.object({
  /** Both values have this number if they are equal, as `7` and `mock.ANY` are. */
  match: z.number().optional(),
  /** On the right value: why the two values are unequal. */
  note: z.string().optional(),
  /** On the right value: the types differ, but that is not the cause, as with `dict` and `defaultdict`. */
  anyType: z.boolean().optional(),
  /** On the left value, if both values are atoms that stand for arrays. */
  table: tableSchema.optional(),
});

/** A compared value by its structure, so that a diff can follow keys and items. */
export type ValueTree = z.infer<typeof marksSchema> &
  (
    | /** `text` is the value's repr. */ { kind: 'atom'; text: string }
      /** A `str`; `text` is its content, without quotes or escapes. */
    | { kind: 'text'; text: string }
    | { kind: 'list' | 'set'; type: string; items: ValueTree[] }
    /** A key is a repr for a `dict`, and a field name for an `object`. */
    | { kind: 'dict' | 'object'; type: string; entries: [string, ValueTree][] }
  );

const valueTreeSchema: z.ZodType<ValueTree> = z.lazy(() =>
  z.discriminatedUnion('kind', [
    marksSchema.extend({ kind: z.literal('atom'), text: z.string() }),
    marksSchema.extend({ kind: z.literal('text'), text: z.string() }),
    marksSchema.extend({ kind: z.enum(['list', 'set']), type: z.string(), items: z.array(valueTreeSchema) }),
    marksSchema.extend({
      kind: z.enum(['dict', 'object']),
      type: z.string(),
      entries: z.array(z.tuple([z.string(), valueTreeSchema])),
    }),
  ]),
);

export const comparisonSchema = z.object({
  /** The operands' reprs, laid out on several lines when long. A repr over 1 MB ends in a note that it was cut. */
  left: z.string(),
  right: z.string(),
  /** The relation that should have held: `==`, `<`, `in`, `is not` and so on. */
  operator: z.string(),
  /** The operands as the test wrote them. */
  sources: z.object({ left: z.string(), right: z.string() }).optional(),
  /** Present for `==`, unless even what differs is too large. */
  trees: z.object({ left: valueTreeSchema, right: valueTreeSchema }).optional(),
  /** The trees hold only the first members that differ, and a list is a `dict` of its indexes. */
  partial: z.boolean().optional(),
});
export type Comparison = z.infer<typeof comparisonSchema>;
