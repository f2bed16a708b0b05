// Saved edits at a pause: what is swapped in, what is refused, and what the user is told.
import assert from 'node:assert/strict';
import { renameSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { buggyShop, frameworkProjects } from '../support/editing';
import { needs } from '../support/machine';
import { debug } from '../support/session';

const pytestShop = {
  'shop.py': buggyShop,
  'test_it.py': `
    import shop

    def test_a():
        order = {"id": 7}
        assert shop.number(order) == 7

    def test_b():
        assert shop.number({"id": 8}) == 8
  `,
};
const bothPass = { test_a: 'passed', test_b: 'passed' };

for (const [name, { files, attributes }] of Object.entries(frameworkProjects)) {
  test(`${name}: one fix and Retry make all tests pass, with one shared set-up`, async (t) => {
    const session = await debug(t, files, attributes);
    const stop = await session.stop();
    session.project.replace('shop.py', '"pk"', '"id"');
    await session.resolve(stop, 'retry');
    assert.equal(await session.end(), 0);
    assert.deepEqual(session.outcomes, { test_a: 'passed', test_b: 'passed', test_c: 'passed' });
    assert.deepEqual(session.bodies('assertpoint/edits'), [
      { applied: [session.project.path('shop.py')], refused: [] },
    ]);
    assert.match(session.results.test_b!.remarks.join(), /across an edit of shop\.py/);
    assert.deepEqual(session.results.test_c!.remarks, []);
    assert.equal(session.project.read('log').match(/shared up/g)?.length, 1);
  });
}

test('a script goes on with its edited statement, and has no Restart test', async (t) => {
  const files = { 'main.py': 'data = {"id": 1}\nvalue = data["pk"]\nprint("got", value)' };
  const session = await debug(t, files, { program: 'main.py' });
  const stop = await session.stop();
  assert.equal(stop.failure.actions.includes('restartTest'), false);
  session.project.replace('main.py', '"pk"', '"id"');
  await session.resolve(stop, 'retry');
  assert.equal(await session.end(), 0);
  assert.match(session.output, /got 1/);
});

test('an edited statement runs in its frame, and its messages and lines follow the new text', async (t) => {
  const session = await debug(t, {
    'test_it.py': `
      def test_a():
          data = {"id": 1}
          value = data["pk"]
          assert value == 2
          assert value == 3
    `,
  });
  const { project } = session;
  let stop = await session.stop();
  project.replace('test_it.py', '"pk"', '"id"');
  project.replace('test_it.py', 'def test_a', '# Two more\n# lines.\ndef test_a');
  await session.resolve(stop, 'retry');
  assert.equal((stop = await session.stop()).at, 'assert value == 2');
  project.replace('test_it.py', '== 2', '== 5');
  await session.resolve(stop, 'retry');
  stop = await session.stop();
  assert.deepEqual([stop.at, stop.failure.exception.message], ['assert value == 5', 'assert 1 == 5']);
  assert.equal(stop.failure.exception.context, undefined);
  assert.deepEqual([stop.failure.comparison?.left, stop.failure.comparison?.right], ['1', '5']);
  project.replace('test_it.py', '== 5', '== 1');
  await session.request('stepIn', { threadId: stop.threadId });
  stop = await session.stop();
  assert.deepEqual([stop.body.reason, stop.at], ['step', 'assert value == 3']);
  await session.request('continue', { threadId: stop.threadId });
  assert.equal((await session.runThrough()).length, 1);
});

const refusals: [what: string, before: string, after: string, reason: RegExp][] = [
  ['a syntax error', 'return', 'return return', /syntax error/],
  ['a constant', 'TAX = 1', 'TAX = 2', /constant `TAX`/],
  ['a field', 'size: int', 'size: str', /`size` of `Box`/],
  ['a base', 'class Box:', 'class Box(dict):', /bases of `Box`/],
  ['an enum', 'RED = 1', 'RED = 2', /`RED` of `Colour`/],
  ['a decorator', 'def number', '@staticmethod\ndef number', /decorators of `number`/],
];

test('a refused edit is named, changes no file, and leaves the pause', async (t) => {
  const session = await debug(t, { ...pytestShop, 'conftest.py': 'def word():\n    return "old"' });
  const { project } = session;
  const stop = await session.stop();
  const original = project.read('shop.py');
  project.replace('conftest.py', 'old', 'new');
  for (const [what, before, after, reason] of refusals) {
    project.replace('shop.py', before, after);
    await assert.rejects(session.resolve(stop, 'retry'), /shop\.py:\d+: .*Restart test/, what);
    const { applied, refused } = session.bodies('assertpoint/edits').at(-1);
    assert.deepEqual([applied, refused.length, refused[0].path], [[], 1, project.path('shop.py')]);
    assert.match(refused[0].reason, reason);
    project.write('shop.py', original);
  }
  renameSync(project.path('shop.py'), project.path('store.py'));
  await assert.rejects(session.resolve(stop, 'retry'), /deleted or renamed/);
  renameSync(project.path('store.py'), project.path('shop.py'));
  project.replace('test_it.py', 'order = {"id": 7}', 'order = {"pk": 7}');
  await assert.rejects(session.resolve(stop, 'retry'), /test_it\.py:4: `test_a` is running/);
  assert.equal(await session.evaluate(stop, '__import__("conftest").word()'), "'old'");

  await session.resolve(stop, 'resume');
  assert.equal((await session.runThrough()).length, 1);
  assert.equal(session.output.match(/goes on with the old code/g)?.length, 1);
});

test('comments, line ends, another encoding, two edits in a row and an undo each give the saved code', async (t) => {
  const session = await debug(t, pytestShop);
  const { project } = session;
  const original = project.read('shop.py');
  const latin = `# coding: latin-1\n${original.replace('"pk"', '"é"')}`;
  const saves: [string | Buffer, string][] = [
    [`# A note.\n${original}`.replaceAll('\n', '\r\n'), "'pk'"],
    [Buffer.from(latin, 'latin1'), "'é'"],
    [`\uFEFF${original.replace('"pk"', '"no"').trimEnd()}`, "'no'"],
    [original, "'pk'"],
  ];
  let stop = await session.stop();
  for (const [content, key] of saves) {
    writeFileSync(project.path('shop.py'), content);
    await session.resolve(stop, 'retry');
    stop = await session.stop();
    assert.equal(stop.failure.exception.message, key);
    assert.equal(stop.failure.raisedAt?.line, project.line('shop.py', 'return order'));
    assert.equal(stop.failure.missedEdit, undefined);
  }
  project.replace('shop.py', '"pk"', '"id"');
  await session.resolve(stop, 'retry');
  assert.equal(await session.end(), 0);
});

test('an edit that was saved while the run went on is applied at its next pause', async (t) => {
  const conftest = `
    import pathlib, pytest

    @pytest.fixture(autouse=True)
    def user_saves():
        file = pathlib.Path("shop.py")
        file.write_text(file.read_text().replace('"pk"', '"id"'))
  `;
  const session = await debug(t, { ...pytestShop, 'conftest.py': conftest });
  const stop = await session.stop();
  assert.match(stop.failure.raisedAt!.source, /"pk"/);
  await session.resolve(stop, 'retry');
  await session.end();
  assert.deepEqual(session.outcomes, bothPass);
});

test('Resume applies edits too, and breakpoints follow them', async (t) => {
  const session = await debug(t, pytestShop);
  const stop = await session.stop();
  session.project.replace('shop.py', 'return order["pk"]', 'key = "id"\n    return order[key]');
  await session.setBreakpoints('shop.py', { at: 'return order[key]' });
  await session.request('continue', { threadId: stop.threadId });
  const next = await session.stop();
  assert.deepEqual([next.at, await session.evaluate(next, 'key')], ['return order[key]', "'id'"]);
  await session.request('continue', { threadId: next.threadId });
  await session.end();
  assert.deepEqual(session.outcomes, { test_a: 'failed', test_b: 'passed' });
});

test('without applyEdits, the old code runs', async (t) => {
  const session = await debug(t, pytestShop, { applyEdits: false });
  const stop = await session.stop();
  session.project.replace('shop.py', '"pk"', '"id"');
  await session.resolve(stop, 'retry');
  assert.equal((await session.runThrough()).length, 2);
  assert.deepEqual(session.bodies('assertpoint/edits'), []);
});

test('Retry tells when its statement has run none of the edited code', async (t) => {
  const session = await debug(t, {
    'shop.py': 'def total():\n    return 1',
    'test_it.py': 'import shop\n\ndef test_a():\n    total = shop.total()\n    assert total == 2',
  });
  let stop = await session.stop();
  session.project.replace('shop.py', '1', '2');
  await session.resolve(stop, 'retry');
  assert.equal((stop = await session.stop()).failure.missedEdit, true);
  await session.resolve(stop, 'restartTest');
  assert.equal(await session.end(), 0);
});

for (const method of ['fork', 'spawn']) {
  test(
    `${method}: the workers of a pool and a lasting process get the edit`,
    needs('fork', method === 'fork'),
    async (t) => {
      const session = await debug(t, {
        'shop.py': `
        def number(order):
            return order.get("pk")

        def serve(pipe):
            while order := pipe.recv():
                pipe.send(number(order))
      `,
        'test_it.py': `
        import multiprocessing, shop
        from concurrent.futures import ProcessPoolExecutor

        def test_a():
            context = multiprocessing.get_context("${method}")
            ours, theirs = context.Pipe()
            server = context.Process(target=shop.serve, args=(theirs,), daemon=True)
            server.start()

            def ask(order):
                ours.send(order)
                return ours.recv()

            with ProcessPoolExecutor(1, context) as pool:
                assert (pool.submit(shop.number, {"id": 7}).result(), ask({"id": 8})) == (7, 8)
            ours.send(None)
            server.join()
      `,
      });
      const stop = await session.stop();
      session.project.replace('shop.py', '"pk"', '"id"');
      await session.resolve(stop, 'retry');
      assert.equal(await session.end(), 0);
    },
  );
}

test('xdist: one fix serves the paused worker and the one that waits for its turn', async (t) => {
  const session = await debug(t, pytestShop, { args: ['-p', 'xdist.plugin', '-n', '2'] });
  const stop = await session.stop();
  session.project.replace('shop.py', '"pk"', '"id"');
  await session.resolve(stop, 'retry');
  assert.equal(await session.end(), 0);
  assert.deepEqual(session.outcomes, bothPass);
});

test('a breakpoint follows its statement in a function that an edit moves while it runs', async (t) => {
  const session = await debug(t, {
    'test_it.py': `
      def double(n):
          return n + 2

      def test_a():
          assert double(3) == 6
          first = 1
          second = 2
          third = 3
    `,
  });
  const failed = await session.stop();
  session.project.replace('test_it.py', 'return n + 2', 'twice = n * 2\n    return twice');
  await session.setBreakpoints('test_it.py', { at: 'second = 2' });
  await session.resolve(failed, 'retry');
  const stop = await session.stop();
  assert.deepEqual([stop.at, await session.locals(stop)], ['second = 2', { first: '1' }]);
  await session.request('continue', { threadId: stop.threadId });
  assert.equal(await session.end(), 0);
});

test('a Python that a test has started, and that an edit does not reach, is named', async (t) => {
  const session = await debug(t, {
    'shop.py': buggyShop,
    'test_it.py': `
      import subprocess, sys
      import shop

      def test_a():
          subprocess.run([sys.executable, "-c", "import shop"])
          with subprocess.Popen([sys.executable, "-c", "import shop; input()"], stdin=subprocess.PIPE) as server:
              assert shop.number({"id": 7}) == 7
              server.communicate(b"\\n")
    `,
  });
  const stop = await session.stop();
  const pid = await session.evaluate(
    stop,
    'server.pid',
    stop.frames.findIndex(({ name }) => name === 'test_a'),
  );
  session.project.replace('shop.py', '"pk"', '"id"');
  await session.resolve(stop, 'retry');
  assert.equal(await session.end(), 0);
  assert.deepEqual(session.output.match(/process \d+ keeps the old code/g), [
    `process ${pid} keeps the old code`,
  ]);
});
