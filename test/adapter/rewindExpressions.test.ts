// An expression or a condition in the past has Python's answer, or says that it has none.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test, type TestContext } from 'node:test';
import fc from 'fast-check';
import { dedent, python } from '../support/project';
import { move } from '../support/rewinding';
import { debug } from '../support/session';

const definitions = dedent(`
  import collections, dataclasses, enum
  from decimal import Decimal

  class Plain: pass
  class Empty:
      def __len__(self): return 0
  class Anything:
      def __eq__(self, other): return True
  class Odd(int):
      def __bool__(self): return False
      def __add__(self, other): return 7
  class Doubled(list):
      def __len__(self): return 9
      def __getitem__(self, index): return 9
  class Shadowed:
      def __init__(self): self.__dict__["price"] = 1
      price = property(lambda self: 2)
  Colour = enum.Enum("Colour", "RED BLUE")
  Level = enum.IntEnum("Level", "LOW HIGH", start=0)
  Line = dataclasses.make_dataclass("Line", ["price"])
`);

const named = (prefix: string, sources: string) =>
  Object.fromEntries(sources.split(' | ').map((source, index) => [`${prefix}${index}`, source]));
const numbers = named(
  'n',
  '0 | 1 | -7 | 2**53 + 1 | 10**30 | 10**30 + 1 | True | 0.1 | -0.0 | 2.5 | 1e22 | float(2**53) | -1e-7 | ' +
    'float("nan") | float("inf") | Decimal("0") | Decimal("-0.00") | Decimal("19.90") | Decimal("1E+3")',
);
const sequences = named(
  's',
  '[] | [3, 1, 2] | [0.1, 0.2, 0.3] | [1e16, 1, 1.0, -1e16] | (1, 2.0) | [Decimal("1.10"), Decimal("2")] | "" | ' +
    `"a and b" | "it's \\n\\xe9\\U0001f600\\uffff" | b"a\\xff" | ["b", "a"] | [(2, "a"), (1, "b")] | {1, 2} | ` +
    '{"a": 1, 1: 2, (1, 2): 3} | [Line(2), Line(1)]',
);
const awkward = named(
  'a',
  'None | "x" * 5000 | "x" * 5000 + "y" | list(range(500)) | 10**2000 | "\\ud83d\\ude00" | Plain() | Plain() | Empty() | ' +
    'Anything() | Odd(3) | Doubled([1]) | Shadowed() | Line(5) | Colour.RED | Colour.BLUE | Level.LOW | Decimal("NaN") | ' +
    'collections.deque([1]) | collections.OrderedDict(a=1) | collections.defaultdict(int) | collections.Counter("aa")',
);
const assignments = Object.entries({ ...numbers, ...sequences, ...awkward }).map((pair) => pair.join(' = '));

const oneOf = (words: string) => fc.constantFrom(...words.split(' | '));
const form = (pattern: string, ...parts: fc.Arbitrary<string>[]) =>
  fc.tuple(...parts).map((texts) => texts.reduce((text, each) => text.replace('_', () => each), pattern));

const { expression } = fc.letrec<Record<'number' | 'sequence' | 'expression', string>>((tie) => {
  const [number, sequence, any] = [tie('number'), tie('sequence'), tie('expression')];
  const relation = oneOf('== | != | < | <= | > | >= | in | not in | is | is not');
  const small = oneOf('0 | 1 | -1 | 2 | -3');
  const nested = { maxDepth: 2, depthIdentifier: 'expression' };
  return {
    number: fc.oneof(
      nested,
      fc.oneof(fc.constantFrom(...Object.keys(numbers)), small, oneOf('0x1f | 1.5e3 | .5 | Decimal("0.5")')),
      form('_ _ _', number, oneOf('+ | - | * | / | // | % | & | ^'), number),
      form('(_ _ _)', number, oneOf('+ | - | * | / | // | %'), number),
      form('(_ _ _)', fc.constantFrom(...Object.keys(numbers)), oneOf('** | << | >>'), small),
      form('_ _', oneOf('- | + | ~'), number),
      form('abs(_)', number),
      form('_(_)', oneOf('len | sum | min | max'), sequence),
      form('_(_, _)', oneOf('min | max'), number, number),
    ),
    sequence: fc.oneof(
      nested,
      fc.oneof(
        fc.constantFrom(...Object.keys(sequences)),
        oneOf(`"a" | '\\n' "\\101" | r"\\n" | b"a" | {2, 1} | {"a": 1}`),
      ),
      form('[_, _]', number, number),
      form('(_ + _)', sequence, sequence),
      form('(_ * _)', sequence, small),
      form('_[_:_:_]', sequence, ...[0, 1, 2].map(() => fc.oneof(small, fc.constant('')))),
      form('sorted(_, _)', sequence, oneOf('reverse=True | reverse=False | key=abs | key=lambda x: x.price')),
      form('[_ for x in _ if x]', oneOf('x | x * 2 | x.price'), sequence),
      form('sorted(_._())', oneOf('s13 | a19 | a21'), oneOf('keys | values | items')),
    ),
    expression: fc.oneof(
      nested,
      fc.oneof(number, sequence, fc.constantFrom(...Object.keys(awkward))),
      form('_ _ _', any, relation, any),
      form('_ _ _ _ _', number, relation, number, relation, number),
      form('not _', any),
      form('_ _ _', any, oneOf('and | or'), any),
      form('(_ if _ else _)', any, any, any),
      form('[(_)[_]]', any, fc.oneof(small, oneOf('"a" | 1.0 | 1, 2'))),
      form('[(_).price]', any),
      form('_(_)', oneOf('len | abs'), any),
      form('(_) + 1', any),
    ),
  };
});

/** The `repr` of each expression, or null if it raises. */
function answersOfPython(expressions: string[]): (string | null)[] {
  const program = `${definitions}\n${assignments.join('\n')}\n${dedent(`
    import json, sys
    def answer(text):
        a20.clear()
        try:
            return repr(eval(text))
        except Exception:
            return None
    print(json.dumps([answer(text) for text in json.load(sys.stdin)]))
  `)}`;
  const options = { input: JSON.stringify(expressions), maxBuffer: Infinity };
  return JSON.parse(String(execFileSync(python, ['-X', 'utf8', '-W', 'ignore', '-c', program], options)));
}

async function inPast(t: TestContext, source: string) {
  const session = await debug(t, { 'test_it.py': source }, { record: 'always' });
  const failure = await session.stop();
  return { session, failure, stop: await move(session, failure, 'stepBack') };
}

test('random expressions have the answer of Python, or none', async (t) => {
  const body = [...assignments, 'pass', 'assert False'].map((line) => `    ${line}\n`).join('');
  const { session, stop } = await inPast(t, `${definitions}\ndef test_it():\n${body}`);
  const sample = fc.sample(expression, { seed: 1, numRuns: 1000 });
  const expressions = [...new Set(sample.flatMap((each) => [each, `not (${each})`]))];
  const expected = answersOfPython(expressions);
  const counts = { answerable: 0, answered: 0 };
  const wrong: string[] = [];
  for (const [index, text] of expressions.entries()) {
    const request = { expression: text, frameId: stop.frames[0]!.id, context: 'clipboard' };
    const { result } = await session.request('evaluate', request).catch((error: Error) => {
      assert.match(error.message, /past|recorded|Python would raise/, text);
      if (/would raise/.test(error.message) && expected[index] !== null)
        wrong.push(`${text}: ${error.message}`);
      return {};
    });
    // These are written in our notation, or cut.
    if (/<|…|Doubled|Shadowed|Ordered|defaultdict|\{[12], [12]\}/.test(result ?? '')) continue;
    counts.answerable += Number(expected[index] !== null);
    counts.answered += Number(result !== undefined);
    if (result !== undefined && result !== expected[index])
      wrong.push(`${text}: ${result}, not ${expected[index]}`);
  }
  assert.deepEqual(wrong, []);
  assert.ok(counts.answered > 0.6 * counts.answerable, JSON.stringify(counts));
});

const orders = dedent(`
  import dataclasses
  from decimal import Decimal

  limit = 5
  Line = dataclasses.make_dataclass("Line", ["price"])

  def max(*_):
      return "the user's"

  def charge(amount, note):
      return amount

  def test_it():
      lines, stock = [Line(Decimal("1.10")), Line(Decimal("2"))], {"b": 2, "a": 1}
      charge(Decimal("0"), "a or b")
      charge(10**30, "x" * 5000)
      charge(10**30 + 1, "")
      limit = 1
      assert False
`);

test('what a user would try has an answer, and the rest says why it has none', async (t) => {
  const { session, stop } = await inPast(t, orders);
  const answers = {
    'sum(line.price for line in lines) * 2': "Decimal('6.20')",
    'min(lines, key=lambda line: line.price).price': "Decimal('1.10')",
    'sorted(stock)': "['a', 'b']",
    'sum(stock.values()) / len(stock)': '1.5',
    'lines[len(lines) - 1].price': "Decimal('2')",
  };
  for (const [text, answer] of Object.entries(answers))
    assert.equal(await session.evaluate(stop, text), answer);
  const refusals = {
    'charge(1, 2)': /nothing can run/,
    'max(1, 2)': /nothing can run/,
    'stock =': /not one Python expression/,
    limit: /"limit" has no recorded value/,
    '1 / (len(lines) - 2)': /would raise ZeroDivisionError/,
    'lines[0] == lines[1]': /depends on the code of Line/,
    '9 ** 9 ** 9': /too large/,
  };
  for (const [text, reason] of Object.entries(refusals))
    await assert.rejects(session.evaluate(stop, text), reason);
});

test('a condition stops where it held, and says so where it has no answer', async (t) => {
  const { session, failure } = await inPast(t, orders);
  const stopsOf = async (condition: string) => {
    await session.setBreakpoints('test_it.py', { at: 'return amount', condition });
    const amounts: string[] = [];
    for (
      let stop = failure;
      (stop = await move(session, stop, 'reverseContinue')).body.reason === 'breakpoint';
    )
      amounts.unshift(await session.evaluate(stop, 'amount % 10 if amount else amount'));
    await session.setBreakpoints('test_it.py');
    await move(session, failure, 'continue');
    return amounts;
  };
  assert.deepEqual(await stopsOf('not amount'), ["Decimal('0')"]);
  assert.deepEqual(await stopsOf('amount == 10 ** 30 + 1'), ['1']);
  assert.doesNotMatch(session.output, /cannot be evaluated/);
  assert.deepEqual(await stopsOf('note == "a or b"'), ["Decimal('0')", '0']);
  assert.match(session.output, /cannot be evaluated in the past.* only a part of this str was recorded/);
});

test('arithmetic on a Decimal has no answer where the code sets a context', async (t) => {
  const { session, stop } = await inPast(t, `import decimal\ndecimal.getcontext().prec = 2\n${orders}`);
  await assert.rejects(session.evaluate(stop, 'lines[0].price * 3'), /its own context for Decimal/);
  assert.equal(await session.evaluate(stop, 'lines[0].price > Decimal("1.09")'), 'True');
});
