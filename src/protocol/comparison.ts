// The two sides of a failed comparison.
import * as z from 'zod';

/** A compared value by its structure, so that a diff can follow keys and items. */
export type ValueTree =
  /** `text` is the value's repr. */
  | { kind: 'atom'; text: string }
  /** A `str`; `text` is its content, without quotes or escapes. */
  | { kind: 'text'; text: string }
  | { kind: 'list' | 'set'; type: string; items: ValueTree[] }
  /** A key is a repr for a `dict`, and a field name for an `object` (dataclass, attrs class, named tuple). */
  | { kind: 'dict' | 'object'; type: string; entries: [string, ValueTree][] };

const valueTreeSchema: z.ZodType<ValueTree> = z.lazy(() =>
  z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('atom'), text: z.string() }),
    z.object({ kind: z.literal('text'), text: z.string() }),
    z.object({ kind: z.enum(['list', 'set']), type: z.string(), items: z.array(valueTreeSchema) }),
    z.object({
      kind: z.enum(['dict', 'object']),
      type: z.string(),
      entries: z.array(z.tuple([z.string(), valueTreeSchema])),
    }),
  ]),
);

export const comparisonSchema = z.object({
  /** The operands' reprs, laid out on several lines when long. One over 1 MB ends in a note that it was cut. */
  left: z.string(),
  right: z.string(),
  /** The relation that should have held: `==`, `<`, `in`, `is not` and so on. */
  operator: z.string(),
  /** Present for `==`, unless an operand is too large. */
  trees: z.object({ left: valueTreeSchema, right: valueTreeSchema }).optional(),
});
export type Comparison = z.infer<typeof comparisonSchema>;
