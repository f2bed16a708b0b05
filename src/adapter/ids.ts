// Each debugpy numbers its threads, frames and variables from 1. The session needs one numbering for all.

const idKeys = new Set(['threadId', 'frameId', 'variablesReference', 'sourceReference']);

function mapIds<T>(value: T, convert: (id: number) => number): T {
  if (Array.isArray(value)) return value.map((item: unknown) => mapIds(item, convert)) as T;
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, item]: [string, unknown]) => [
    key,
    idKeys.has(key) && typeof item === 'number' && item > 0 ? convert(item) : mapIds(item, convert),
  ]);
  return Object.fromEntries(entries) as T;
}

export class Ids<Owner> {
  private readonly locals = new Map<number, { owner: Owner; local: number }>();
  private readonly globals = new Map<Owner, Map<number, number>>();
  private last = 0;

  /** The same owner and local id always give the same id, unless `as` names an existing id to reuse. */
  global(owner: Owner, local: number, as?: number): number {
    const known = this.globals.get(owner) ?? new Map<number, number>();
    this.globals.set(owner, known);
    const id = as ?? known.get(local) ?? ++this.last;
    known.set(local, id);
    this.locals.set(id, { owner, local });
    return id;
  }

  /** The owner of the first id in a request's arguments. */
  ownerOf(args: object): Owner | undefined {
    let owner: Owner | undefined;
    mapIds(args, (id) => {
      owner ??= this.locals.get(id)?.owner;
      return id;
    });
    return owner;
  }

  toLocal<T>(args: T): T {
    return mapIds(args, (id) => this.locals.get(id)?.local ?? 0);
  }

  toGlobal<T>(owner: Owner, body: T): T {
    return mapIds(body, (local) => this.global(owner, local));
  }

  forget(owner: Owner): void {
    for (const id of this.globals.get(owner)?.values() ?? []) this.locals.delete(id);
    this.globals.delete(owner);
  }
}
