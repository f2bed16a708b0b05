// Random programs of calls, aliases, mutations, generators, coroutines, threads and caught exceptions.

const prelude = `import asyncio, contextlib, heapq, operator, threading
from dataclasses import dataclass, field

SHARED = {"count": 0}

@dataclass
class Box:
    size: object
    items: list = field(default_factory=list)

    def put(self, item):
        self.items.append(item)
        del self.items[:-3]
        return len(self.items)

@dataclass(slots=True)
class Slot:
    box: Box

@dataclass
class Shelf:
    boxes: list

    def last(self):
        return self.boxes[-1]

SHELF = Shelf([Box(0)])
TURNS = 0

def rebuilt(n):
    scrap = Box(n, [n])
    return scrap.items[0]

def turn():
    global TURNS
    TURNS += 1

@contextlib.contextmanager
def opened(box):
    box.size = "open"
    try:
        yield box
    finally:
        box.size = "closed"

def count_down(n, into):
    if n <= 0:
        return 0
    into[0] = n
    return n + count_down(n - 1, into)

def numbers(n, box):
    for each in range(n % 3 + 1):
        sent = yield each
        box.size = (each, sent)

def picky(n):
    if n % 2:
        raise ValueError(n)
    return n

async def take_turns(name, table):
    for turn in range(2):
        table[name] = turn
        await asyncio.sleep(0)
    return name

async def both(table):
    names = await asyncio.gather(take_turns("a", table), take_turns("b", table))
    table["done"] = names
`;

/** With more than one round, `main` also holds more objects than a step has time to check. */
export function program(seed: number, rounds = 1): string {
  let state = seed * 7919 + 1;
  const below = (count: number) => (state = (state * 48271) % 0x7fffffff) % count;
  const pick = <T>(...choices: T[]) => choices[below(choices.length)]!;
  const indent = (text: string) => text.replace(/^/gm, '    ');
  const atom = () =>
    pick('n', 'n + 1000', 'n / 4', 'str(n) * 2', 'None', 'n > 3', '1.0', 'True', '1', '(n, "é")');
  const fresh = () => pick(atom(), `[${atom()}]`, `{"k": [${atom()}]}`, `Box(${atom()})`, `{${below(5)}}`);

  function statement(depth: number, callable: number): string {
    const call = () => (callable > 0 ? `f${below(callable)}(n + 1, box, row, table)` : 'picky(2 * n)');
    const block = () => indent([statement(depth - 1, callable), statement(depth - 1, callable)].join('\n'));
    const simple = [
      () => `n = (n * 31 + ${below(100)}) % 17`,
      () => `x = ${fresh()}`,
      () => `x = ${fresh()}\ndel x`,
      () => `row[${below(2)}] = ${fresh()}`,
      () => 'row.reverse()',
      () => `row = [${atom()}, ${fresh()}]`,
      () => `table[${pick('"a"', '7', '(1, 2)')}] = ${fresh()}`,
      () => 'table.pop("a", None)',
      () => `box.put(${fresh()})`,
      () => `alias = Slot(box)\nalias.box.size = ${fresh()}`,
      () => `setattr(box, "size", ${atom()})`,
      () => 'SHARED["count"] += 1',
      () => `n = ${call()}`,
      () => `x = [\n    ${atom()},\n    ${call()},\n]`,
      () => 'x = count_down(n % 4, row)',
      () => 'x = [picky(2 * each) for each in range(n % 3)]',
      () => 'x = sum(each for each in numbers(n, box))',
      () => 'g = numbers(2, box)\nx = next(g)\nx = g.send(n)\ng.close()',
      () => 'asyncio.run(both(table))',
      () => 'def bump():\n    nonlocal n\n    n += 1\n    return n\nbump()',
      () => 't = threading.Thread(target=count_down, args=(2, row))\nx = t.start() or t.join()',
      // Objects that are freed and made again, at the same address.
      () => `x = None; x = ${fresh()}`,
      () => 'x = [rebuilt(n)]',
      () => 'row[0] = None; row[0] = Box(n, [n])',
      () => 'SHELF.boxes.clear(); SHELF.boxes.append(Box(n, [n]))',
      // Changes that do not name what they change.
      () => `SHELF.last().put(${fresh()})`,
      () => `x = SHELF.last().items\noperator.iadd(x, [${atom()}])`,
      () => `box.__dict__.update(size=${fresh()})`,
      () => 'x = [3]\nSHELF.boxes[0].size = x\nheapq.heappush(x, n)',
      () => 'x = bytearray(2)\nbox.size = x\nmemoryview(x)[0] = n % 256',
      () => 't = threading.Thread(target=SHELF.last().items.append, args=(n,))\nx = t.start() or t.join()',
      () => 'turn()',
    ];
    const compound = [
      () => `if n % 2:\n${block()}\nelse:\n${block()}`,
      () => `for i in range(2):\n${block()}`,
      () => `for x in numbers(n, box):\n${block()}`,
      () => `try:\n${block()}\n    picky(n)\nexcept ValueError as error:\n${block()}`,
      () => `with contextlib.suppress(ValueError), opened(box):\n${block()}\n    picky(n)`,
    ];
    return pick(...(depth > 0 && below(3) === 0 ? compound : simple))();
  }

  const functions = [0, 1, 2].map((index) => {
    const body = Array.from({ length: 4 }, () => statement(index > 0 ? 1 : 0, index));
    if (index > 0) body.splice(below(4), 0, `n = f${index - 1}(n + 1, box, row, table)`);
    return `def f${index}(n, box, row, table):\n${indent(body.join('\n'))}\n    return n\n`;
  });
  const once = `    return f2(${seed}, Box(0), [0, 0], {})`;
  const often = `    boxes = [Box([n], [{"n": [n]}]) for n in range(90)]
    row, table = [0, 0], {}
    for n in range(${rounds}):
        f2(${seed} + n, boxes[n * 7 % 90], row, table)
        boxes[n * 11 % 90].items[:] = [[n]]
    return n`;
  return `${prelude}\n${functions.join('\n')}\ndef main():\n${rounds > 1 ? often : once}\n`;
}
