const relations: Record<string, (hits: number, limit: number) => boolean> = {
  '==': (hits, limit) => hits === limit,
  '!=': (hits, limit) => hits !== limit,
  '>': (hits, limit) => hits > limit,
  '>=': (hits, limit) => hits >= limit,
  '<': (hits, limit) => hits < limit,
  '<=': (hits, limit) => hits <= limit,
  '%': (hits, limit) => hits % limit === 0,
};

/** The forms that debugpy takes for an ordinary breakpoint. Undefined for anything else. */
export function parseHitCondition(text = ''): ((hits: number) => boolean) | undefined {
  if (!text.trim()) return () => true;
  const [, relation = '==', limit] = /^\s*([=!]=|[<>]=?|%)?\s*(\d+)\s*$/.exec(text) ?? [];
  const holds = relations[relation];
  return limit && holds ? (hits) => holds(hits, Number(limit)) : undefined;
}
