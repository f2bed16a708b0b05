// Stepping back from a failure, over DAP.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { describe, test, type TestContext } from 'node:test';
import { linesOfTree } from '../../src/protocol/calls';
import { cli, Project, python, testEnv, type Files } from '../support/project';
import { callsAt, goTo, lastChange, move, outlineAt, pythonMinor, walk } from '../support/rewinding';
import { debug, type Session } from '../support/session';

const shop = `
  RATE = 91

  class Cart:
      currency = "EUR"

      def __init__(self):
          self.items = []
          self.__owner = {"name": "Ada"}

      def add(self, price):
          self.items.append(price)
          return self.__owner

  def tax(net):
      rate = RATE
      return net * rate // 100

  def total(prices):
      net = sum(prices)
      gross = net + tax(net)
      return gross
`;
const story = {
  'shop.py': shop,
  'test_it.py': `
    import shop

    def test_total():
        cart = shop.Cart()
        for price in (60, 40):
            cart.add(price)
        total = shop.total(cart.items)
        cart.items.clear()
        assert total == 119
  `,
};
const totalAndTax = ['total(prices=[60, 40]) → 191', '  tax(net=100) → 91'];

async function recorded(t: TestContext, files: Files, configure?: (session: Session) => Promise<unknown>) {
  const session = await debug(t, files, { record: 'always' }, configure);
  return { session, failure: await session.stop() };
}

describe('rewind', { concurrency: 2 }, () => {
  test('calls, steps, breakpoints and values lead from the failure to its cause and back', async (t) => {
    const { session, failure } = await recorded(t, story);
    assert.deepEqual(outlineAt(failure)?.slice(-2), totalAndTax);
    const calls = await callsAt(session, failure);
    assert.deepEqual(
      calls.map(({ name, hasCalls }) => [name, hasCalls]),
      [
        ['__init__', false],
        ['add', false],
        ['add', false],
        ['total', true],
      ],
    );
    const [tax] = await callsAt(session, failure, calls[3]);
    assert.deepEqual(tax, {
      ...{ id: tax?.id, name: 'tax', path: session.project.path('shop.py') },
      ...{
        line: session.project.line('shop.py', 'def tax'),
        arguments: { net: '100' },
        returned: '91',
        hasCalls: false,
      },
    });

    let stop = await goTo(session, failure, tax!);
    assert.deepEqual([stop.at, stop.body.description], ['rate = RATE', 'In the past']);
    assert.deepEqual(
      stop.frames.map(({ name }) => name),
      ['tax', 'total', 'test_total'],
    );
    assert.deepEqual(await session.locals(stop), { net: '100' });
    assert.deepEqual((await session.request('threads')).threads, [
      { id: stop.threadId, name: 'MainThread (past)' },
    ]);
    for (const [expression, frame, value] of [
      ['RATE', 0, '91'],
      ['prices[-1]', 1, '40'],
      ['cart', 2, 'Cart(items=[60, 40])'],
      ['cart.currency', 2, "'EUR'"],
      ['cart._Cart__owner["name"]', 2, "'Ada'"],
      ['shop.RATE', 2, '91'],
    ] as const)
      assert.equal(await session.evaluate(stop, expression, frame), value);
    for (const expression of ['tax(1)', 'net = 1'])
      await assert.rejects(session.evaluate(stop, expression), /This is the past, where nothing can run/);
    await assert.rejects(session.evaluate(stop, 'rate'), /"rate" has no recorded value/);
    await assert.rejects(
      session.request('setExpression', { expression: 'net', value: '1' }),
      /cannot be changed/,
    );

    assert.deepEqual(
      await walk(session, stop, 'next', 'stepBack', 'stepBack', 'stepBack', 'stepBack', 'stepBack'),
      [
        'return net * rate // 100',
        'rate = RATE',
        'gross = net + tax(net)',
        'net = sum(prices)',
        'total = shop.total(cart.items)',
        'for price in (60, 40):',
      ],
    );
    assert.deepEqual(
      await walk(session, stop, 'next', 'stepIn', 'next', 'stepIn', 'stepOut', 'next', 'next', 'next'),
      [
        'total = shop.total(cart.items)',
        'net = sum(prices)',
        'gross = net + tax(net)',
        'rate = RATE',
        'return gross',
        'cart.items.clear()',
        'assert total == 119',
        'the failure',
      ],
    );
    assert.deepEqual(await walk(session, stop, 'stepBack', 'reverseContinue', 'stepBack'), [
      'cart.items.clear()',
      'cart = shop.Cart()',
      'cart = shop.Cart()',
    ]);

    await session.setBreakpoints(
      'shop.py',
      { at: 'self.items.append', condition: 'price < 50 and self.currency == "EUR"' },
      { at: 'net = sum', logMessage: 'passed over' },
      { at: 'return gross', condition: 'tax(net) > 5' },
    );
    stop = await move(session, stop, 'continue');
    assert.deepEqual([stop.body.reason, await session.evaluate(stop, 'self.items')], ['breakpoint', '[60]']);
    assert.equal(await session.evaluate(stop, 'self.__owner'), "{'name': 'Ada'}");
    assert.deepEqual(await walk(session, stop, 'continue'), ['return gross']);
    assert.match(session.output, /"tax\(net\) > 5" cannot be evaluated in the past/);
    stop = await move(session, stop, 'continue');
    assert.deepEqual(stop.body, failure.body);
    assert.equal(await session.evaluate(stop, 'len(cart.items) + 1'), '1');

    await move(session, stop, 'reverseContinue');
    await session.resolve(failure, 'skip');
    assert.equal(await session.end(), 1);
    assert.deepEqual(session.bodies('assertpoint/moment').at(-1), {});
  });

  test('Go to Last Change finds an assignment, a mutation in a callee, and the one before it', async (t) => {
    const { session, failure } = await recorded(t, story);
    assert.equal((await lastChange(session, failure, 'total')).at, 'total = shop.total(cart.items)');
    let stop = await move(session, failure, 'continue');
    stop = await lastChange(session, stop, 'cart');
    assert.equal(stop.at, 'cart.items.clear()');
    stop = await lastChange(session, stop, 'cart.items[0]');
    assert.deepEqual([stop.at, await session.evaluate(stop, 'price')], ['self.items.append(price)', '60']);
    await assert.rejects(
      lastChange(session, stop, 'self.currency'),
      /has not changed since it was first recorded/,
    );
    assert.equal((await lastChange(session, stop, 'price')).at, 'cart.add(price)');
    stop = await move(session, failure, 'stepIn');
    assert.equal((await lastChange(session, stop, 'self.items')).at, 'self.items = []');
    const inFile = (file: string) =>
      move(session, stop, 'assertpoint/lastChange', { expression: 'cart', path: session.project.path(file) });
    await assert.rejects(inFile('other.py'), /No frame of the Call Stack is in this file/);
    await assert.rejects(inFile('shop.py'), /"cart" has no recorded value/);
  });

  test('after an edit the old recording says so, and Retry has one of the new code', async (t) => {
    const test = 'import shop\n\ndef test_it():\n    shop.Cart()\n    assert shop.total([60, 40]) == 119';
    const { session, failure } = await recorded(t, { 'shop.py': shop, 'test_it.py': test });
    session.project.replace('shop.py', '    rate = RATE', '    rate = 20\n    rate += 1');
    const stop = await goTo(session, failure, (await callsAt(session, failure))[1]!);
    assert.equal(stop.body.description, 'In the past, in old code');
    await session.resolve(failure, 'retry');
    const again = await session.stop();
    assert.deepEqual(outlineAt(again), [
      '⋯ what ran before your edit was dropped',
      'total(prices=[60, 40]) → 121',
      '  tax(net=100) → 21',
    ]);
    assert.deepEqual(await walk(session, again, 'stepBack', 'stepIn', 'next', 'next'), [
      'assert shop.total([60, 40]) == 119',
      'net = sum(prices)',
      'gross = net + tax(net)',
      'return gross',
    ]);
  });

  test('fixtures, swallowed exceptions, generators, tasks and threads have rows, and repeats are folded', async (t) => {
    const { session, failure } = await recorded(t, {
      'test_it.py': `
        import asyncio, threading, pytest

        class Loud:
            def __repr__(self): return "loud"

        def parse(text):
            try:
                return strict(text)
            except ValueError:
                return 0

        def strict(text):
            return int(text)

        def pairs():
            yield 1
            yield 2

        async def fetch(key):
            await asyncio.sleep(0)
            return key * 2

        def square(n):
            return n * n

        @pytest.fixture
        def start():
            return parse("5")

        def test_it(start):
            parse("<b>")
            list(pairs())
            asyncio.run(fetch("a"))
            thread = threading.Thread(target=strict, args=["7"], name="mailer")
            thread.start()
            thread.join()
            squares = [square(n) for n in range(300)]
            assert Loud() == squares[-1]
      `,
    });
    assert.deepEqual(outlineAt(failure), [
      'Set-up: 1 call',
      `parse(text='<b>') → 0 (caught ValueError: invalid literal for int() with base 10: '<b>')`,
      'pairs() yielded 1, 2',
      "fetch(key='a') → 'aa'",
      "strict(text='7') → 7 (in thread mailer)",
      'square(n=0) → 0',
      '298 calls of square',
      'square(n=299) → 89401',
    ]);
    const rows = async (query: object) =>
      linesOfTree(
        (await session.request('assertpoint/rows', { failureId: failure.failure.id, ...query })).rows,
      );
    const [setUp, parse, , , , , fold] = failure.failure.outline!;
    assert.deepEqual(await rows({ key: setUp!.key }), ['start() → 5']);
    assert.match((await rows({ key: parse!.key }))[0]!, /^strict\(text='<b>'\) raised ValueError: invalid/);
    assert.deepEqual((await rows({ key: fold!.key })).slice(-2), [
      'square(n=100) → 10000',
      '198 calls of square',
    ]);
    assert.deepEqual(await rows({ filter: '→ 625' }), ['square(n=25) → 625', 'square(n=250) → 62500']);
    await assert.rejects(rows({ key: '0' }), /has no row "0"/);
    await assert.rejects(session.request('assertpoint/calls', { failureId: 'x' }), /"x" has no recording/);

    await session.setBreakpoints('test_it.py', { at: 'return int(text)' });
    const stop = await move(session, failure, 'reverseContinue');
    assert.deepEqual(await session.locals(stop), { text: "'7'" });
    assert.equal((await session.request('threads')).threads[0].name, 'mailer (past)');
  });

  test('an error in application code is stepped back from where it was raised', async (t) => {
    const { session, failure } = await recorded(t, {
      'shop.py': `
        import contextlib

        def number(order):
            with contextlib.nullcontext():
                key = "pk"
                return order[key]
      `,
      'test_it.py': 'import shop\n\ndef test_it():\n    assert shop.number({"id": 7})',
    });
    assert.deepEqual(outlineAt(failure), ["number(order={'id': 7}) raised KeyError: 'pk'"]);
    assert.deepEqual(await walk(session, failure, 'stepBack', 'stepOut'), ['key = "pk"', 'the failure']);
  });

  test('a long loop leaves a gap that shows, and what follows it is whole', async (t) => {
    const { session, failure } = await recorded(t, {
      'shop.py': shop,
      'test_it.py': `
        import shop

        def depth(n):
            return 1 if n < 2 else depth(n - 1) + depth(n - 2)

        def test_it():
            leaves = depth(25)
            seen = [0]
            for net in range(100_000):
                seen[0] = shop.tax(net)
            total = shop.total([60, 40])
            assert total == 119
      `,
    });
    assert.deepEqual(outlineAt(failure)?.slice(-3), ['⋯ repeats that were not recorded', ...totalAndTax]);
    const calls = await callsAt(session, failure);
    assert.deepEqual(
      [calls[0]?.returned, calls[0]?.gaps, calls.at(-1)?.gaps],
      ['121393', ['inside', 'after'], ['before']],
    );
    let stop = await move(session, failure, 'stepBack');
    assert.deepEqual(await session.locals(stop), { leaves: '121393', seen: '[90999]', net: '99999' });
    const changed = await lastChange(session, stop, 'seen');
    assert.equal(changed.body.description, 'In the past, the exact line is not known');
    assert.match(session.output, /seen last changed .*test_it.py:\d+, by a line that is not known/);
    await move(session, failure, 'continue');
    await move(session, failure, 'stepBack');
    stop = await move(session, failure, 'stepBack');
    assert.equal(stop.body.description, 'In the past, across a gap');
  });

  test('a failure in a loop that was thinned still has its stack, and a restart records it whole', async (t) => {
    const { failure, session } = await recorded(t, {
      'shop.py':
        'def check(n):\n    return 1 // (40_000 - n)\n\ndef run():\n    for n in range(10**5):\n        check(n)',
      'test_it.py': 'import shop\n\ndef test_it():\n    shop.run()',
    });
    assert.deepEqual(
      outlineAt(failure)!
        .slice(-3)
        .map((line) => line.split(':')[0]),
      [
        '  ⋯ repeats that were not recorded',
        '  check(n=40000) raised ZeroDivisionError',
        '    ⋯ the start of this call was not recorded',
      ],
    );
    const stop = await move(session, failure, 'stepBack');
    assert.deepEqual([stop.at, await session.locals(stop)], ['check(n)', { n: '40000' }]);

    assert.equal(failure.failure.isThinned, true);
    await session.request('assertpoint/resolve', {
      failureId: failure.failure.id,
      action: 'restartTest',
      record: true,
    });
    const whole = await session.stop();
    assert.deepEqual(
      [whole.failure.isThinned, outlineAt(whole)?.at(-2)],
      [undefined, 'run() raised ZeroDivisionError: integer division or modulo by zero +40,000 more'],
    );
  });

  test('the branch that is open is the one that made the wrong word', async (t) => {
    const { failure } = await recorded(t, {
      'test_it.py': `
        def word(value):
            return str(value).upper()

        def line(key, value):
            return f"{key} = {word(value)}"

        def dump(table):
            return "\\n".join([line(key, value) for key, value in table.items()])

        def test_it():
            table = {**{f"n{n}": n for n in range(20)}, "debug": True, "port": 80}
            assert dump(table)[-22:] == "debug = true\\nport = 80"
      `,
    });
    assert.ok(outlineAt(failure)?.includes("    word(value=True) → 'TRUE'"), outlineAt(failure)?.join('\n'));
  });

  test('values of every kind read as Python writes them, and a cut shows', async (t) => {
    const values = {
      'collections.namedtuple("Point", "x y")(1, (2,))': 'Point(x=1, y=(2,))',
      'collections.deque([set(), frozenset([b"a"])])': "deque([set(), frozenset({b'a'})])",
      'collections.Counter("aa")': "Counter({'a': 2})",
      'enum.Enum("Colour", "RED").RED': '<Colour.RED: 1>',
      'decimal.Decimal("1.10")': "Decimal('1.10')",
      'datetime.date(2020, 1, 2)': 'datetime.date(2020, 1, 2)',
      'pathlib.PurePosixPath("/a") / "b"': "PurePosixPath('/a/b')",
      'uuid.UUID(int=255)': "UUID('00000000-0000-0000-0000-0000000000ff')",
      'KeyError("k")': "KeyError('k')",
      'types.SimpleNamespace(a=len)': 'SimpleNamespace(a=<built-in len>)',
      'type("Copy", (), dict(vars(type("Old", (), {}))))()': '<Copy object>',
      '[float("nan"), -0.0, 10**5000]': '[nan, -0.0, <int too long to show>]',
    };
    const { session, failure } = await recorded(t, {
      'test_it.py': `
        import collections, datetime, decimal, enum, pathlib, types, uuid

        def test_it():
            values = [${Object.keys(values).join(', ')}]
            long, text, loop = list(range(1000)), "x" * 50_000, []
            loop.append(loop)
            del text
            assert False
      `,
    });
    const stop = await move(session, failure, 'stepBack');
    for (const [index, text] of Object.values(values).entries())
      assert.equal(await session.evaluate(stop, `values[${index}]`), text);
    assert.equal(await session.evaluate(stop, 'values[0][1][0]'), '2');
    assert.equal(await session.evaluate(stop, 'loop'), '[[...]]');
    assert.match(await session.evaluate(stop, 'long'), /^\[0, 1, .*, 79, …, 980, .*, 999\]$/);
    assert.equal(await session.evaluate(stop, 'long[-1]'), '999');
    await assert.rejects(session.evaluate(stop, 'long[500]'), /Only 100 of its 1000 items were recorded/);
    const copied = await session.request('evaluate', { expression: 'text', context: 'clipboard' });
    assert.match(copied.result, /^'x{2000}'… \[cut: 48,000 more\]$/);
  });

  test('it runs no code of the user and keeps nothing alive, in a test that stays green', async (t) => {
    const session = await debug(
      t,
      {
        'test_it.py': `
          import collections, datetime, enum, gc, os, pathlib, signal, threading, weakref
          from unittest import mock

          ran = []

          def spy(name):
              return lambda *args: ran.append(name) or 0

          names = "repr str eq hash len iter bool getitem getattr getattribute reduce".split()
          spies = {f"__{name}__": spy(name) for name in names}
          Meta = type("Meta", (type,), {**spies, "__hash__": type.__hash__})
          kinds = [
              type("Spy", (base,), {**spies, "__dict__": property(spy("dict")), "__class__": property(spy("class"))})
              for base in (object, list, dict, str, int, set, tuple, Exception, collections.OrderedDict)
          ]
          Zone = type("Zone", (datetime.tzinfo,), {**spies, "utcoffset": spy("offset")})

          def keep(value):
              return value

          def test_runs_nothing():
              ran.clear()
              values = [kind() for kind in kinds]
              values += [Meta("Plain", (), {}), datetime.datetime(2020, 1, 1, tzinfo=Zone())]
              path = pathlib.Path("a", "b")
              with mock.patch("os.path.join") as join:
                  keep([values, path])
              assert not ran and not join.called

          def test_keeps_nothing():
              class Thing:
                  __slots__ = ("__weakref__", "part")
              def waiting(thing):
                  yield thing
              thing = Thing()
              references = [weakref.ref(thing), weakref.ref(Thing)]
              generator = waiting(keep([thing]))
              next(generator)
              del thing, generator
              assert references[0]() is None
              del Thing
              gc.collect()
              assert references[1]() is None

          def test_leaves_locals_alone():
              a, b = 1, 2
              for name in locals():
                  c = name

          def test_loses_no_update_of_a_cell():
              count, lock = 0, threading.Lock()
              def work():
                  nonlocal count
                  for _ in range(5000):
                      with lock:
                          count += 1
              threads = [threading.Thread(target=work) for _ in range(4)]
              [thread.start() for thread in threads]
              [thread.join() for thread in threads]
              assert count == 20_000

          def test_lets_a_signal_handler_raise():
              def ring(*_):
                  raise TimeoutError
              signal.signal(signal.SIGALRM, ring)
              try:
                  signal.setitimer(signal.ITIMER_REAL, 0.003)
                  while True:
                      keep([1])
              except TimeoutError:
                  pass

          def test_fills_the_stack():
              class Thing: pass
              references = []
              def down():
                  thing = Thing()
                  references.append(weakref.ref(thing))
                  down()
              try:
                  down()
              except RecursionError:
                  assert references[-1]() is not None
        `,
      },
      { record: 'always' },
    );
    assert.equal(await session.end(), 0);
  });

  test('it goes on under breakpoints and coverage, and a stop at a breakpoint has a past too', async (t) => {
    const session = await debug(t, story, { record: 'always', coverage: pythonMinor() === 11 }, (started) =>
      started.setBreakpoints('shop.py', { at: 'return net * rate' }),
    );
    const stop = await session.stop();
    assert.deepEqual(await walk(session, stop, 'stepBack', 'stepBack', 'continue'), [
      'rate = RATE',
      'gross = net + tax(net)',
      'return net * rate // 100',
    ]);
    assert.equal((await walk(session, stop, 'next', 'continue')).at(-1), 'the failure');
    assert.deepEqual(linesOfTree(session.failures[0]!.outline!).slice(-2), totalAndTax);
    assert.deepEqual(await walk(session, stop, 'stepBack', 'stepBack', 'stepIn'), [
      'cart.items.clear()',
      'total = shop.total(cart.items)',
      'net = sum(prices)',
    ]);
  });

  test('Step Back leaves a failed statement of several lines at once', async (t) => {
    const test =
      'def test_it():\n    a = 1\n    assert [\n        a,\n        a + 1,\n    ] == [\n        a,\n    ]';
    const { session, failure } = await recorded(t, { 'test_it.py': test });
    assert.deepEqual(await walk(session, failure, 'stepBack'), ['a = 1']);
  });

  test('after Skip assert it goes on recording', async (t) => {
    const test =
      'import shop\n\ndef test_it():\n    assert not 1\n    gross = shop.total([60, 40])\n    assert gross == 119';
    const { session, failure } = await recorded(t, { 'shop.py': shop, 'test_it.py': test });
    await session.resolve(failure, 'skip');
    const second = await session.stop();
    assert.deepEqual(outlineAt(second), totalAndTax);
    assert.deepEqual(await walk(session, second, 'stepBack', 'stepBack'), [
      'gross = shop.total([60, 40])',
      'assert not 1',
    ]);
  });

  for (const method of ['fork', 'spawn'])
    test(`a worker that pauses has its own recording, started by ${method}`, async (t) => {
      const { session, failure } = await recorded(t, {
        'shop.py': shop,
        'test_it.py': `
          import concurrent.futures, multiprocessing, shop

          def check(prices):
              gross = shop.total(prices)
              assert gross == 119

          def test_it():
              shop.tax(1)
              with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("${method}")) as pool:
                  pool.submit(check, [60, 40]).result()
        `,
      });
      assert.deepEqual(outlineAt(failure), totalAndTax);
      assert.deepEqual(await walk(session, failure, 'stepBack', 'continue'), [
        'gross = shop.total(prices)',
        'the failure',
      ]);
    });

  const cases = (base: string, module: string) =>
    `import shop, ${module}\n\nclass Case(${base}):\n    def test_it(self):\n        self.assertEqual(shop.total([60, 40]), 119)`;
  const starts = {
    unittest: [cases('unittest.TestCase', 'unittest'), { framework: 'unittest' }],
    program: ['import shop\n\ngross = shop.total([60, 40])\nassert gross == 119', { program: 'test_it.py' }],
    'one test of pytest': ['import shop\n\ndef test_it():\n    assert shop.total([60, 40]) == 119', {}],
  } as const;
  for (const [name, [source, attributes]] of Object.entries(starts))
    test(`${name} is recorded by default from Python 3.12 on`, async (t) => {
      const session = await debug(t, { 'shop.py': shop, 'test_it.py': source }, attributes);
      assert.deepEqual(
        outlineAt(await session.stop())?.slice(-2),
        pythonMinor() >= 12 ? totalAndTax : undefined,
      );
    });

  const passing = (count: number) =>
    Array.from({ length: count }, (_, index) => `def test_${index}(): pass`).join('\n');
  const failing = 'def test_a(n=0):\n    assert shop.total([60, 40]) == 119';
  const selections = {
    '25 tests': `${failing}\n${passing(24)}`,
    'the 30 cases of one test': `@pytest.mark.parametrize("n", range(30))\n${failing.replace('n=0', 'n')}`,
  };
  for (const [name, source] of Object.entries(selections))
    test(`${name} are recorded by default from Python 3.12 on`, async (t) => {
      const session = await debug(t, { 'shop.py': shop, 'test_it.py': `import pytest, shop\n${source}` });
      assert.equal(outlineAt(await session.stop()) !== undefined, pythonMinor() >= 12);
    });

  const restarts = {
    'in the same Python': 'def test_a():\n    assert shop.total([60, 40]) == 119',
    'of an import': 'assert shop.total([60, 40]) == 119',
  };
  for (const [name, source] of Object.entries(restarts))
    test(`more than 25 tests have no recording, until a restart asks for one: ${name}`, async (t) => {
      const other = `${passing(25)}\ndef test_c(): assert 0`;
      const session = await debug(t, {
        'shop.py': shop,
        'test_a.py': `import shop\n\n${source}`,
        'test_b.py': other,
      });
      const stop = await session.stop();
      assert.equal(outlineAt(stop), undefined);
      await assert.rejects(
        move(session, stop, 'stepBack'),
        /Nothing was recorded here. Choose "Restart test with/,
      );
      assert.deepEqual((await session.stop()).body, stop.body);
      await assert.rejects(callsAt(session, stop), /Nothing was recorded here/);
      await session.request('assertpoint/resolve', {
        failureId: stop.failure.id,
        action: 'restartTest',
        record: true,
      });
      assert.deepEqual((await session.runThrough()).map(outlineAt), [totalAndTax, undefined]);
    });

  test('`never` records nothing, nor does a run without the debugger', async (t) => {
    for (const attributes of [{ record: 'never' }, { record: 'always', noDebug: true }]) {
      const session = await debug(t, story, attributes);
      await session.runThrough();
      assert.deepEqual(
        session.failures.map(({ outline }) => outline),
        [undefined],
      );
    }
  });

  test('`assertpoint run --record` prints the calls of each failed test', () => {
    const green = 'import shop\n\ndef test_green():\n    shop.tax(12345)';
    const options = { cwd: new Project({ ...story, 'test_green.py': green }).root, env: testEnv };
    const { stdout } = spawnSync(process.execPath, [cli, 'run', '--record', '--python', python], options);
    assert.match(
      String(stdout),
      /FAILED test_it.py::test_total\n {2}How it got here:\n( {4}Cart.*\n){3} {4}total\(prices=\[60, 40\]\) → 191\n {6}tax\(net=100\) → 91\n/,
    );
    assert.doesNotMatch(String(stdout), /12345/);
  });
});
