// What DAP promises to clients other than VS Code, and Step Into Target.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { Project, python } from '../support/project';
import { debug, Session, type Stop } from '../support/session';

const file = 'test_it.py';

test('a stop never overtakes the response to the request before it', async (t) => {
  const source = `
    def test_it():
        for number in range(20):
            last = number
        for number in range(10):
            assert number < 0
  `;
  const session = await debug(t, { [file]: source }, {}, (client) =>
    client.setBreakpoints(file, { at: 'last =' }),
  );
  const proceed = async (command: string, args: object) => {
    const response = await session.send(command, args);
    const next = await session.next(['stopped', 'terminated']);
    if (next.event === 'stopped')
      assert.ok(response.seq < next.seq, `A stop came before the response to ${command}.`);
    return next.body;
  };
  let { body } = await session.next('stopped');
  for (let count = 0; count < 20; count++) body = await proceed('continue', { threadId: body.threadId });
  for (let count = 0; count < 9; count++)
    body = await proceed('assertpoint/resolve', { failureId: body.failureId, action: 'skip' });
  assert.equal(session.failures.length, 10);
});

test('lines and columns from 0, and files as URIs', async (t) => {
  const project = new Project(
    { [file]: 'def test_it():\n    total = 1\n\n    assert total == 2' },
    'my project',
  );
  const session = new Session(t, project);
  const uri = pathToFileURL(project.path(file)).href;
  const preferences = { linesStartAt1: false, columnsStartAt1: false, pathFormat: 'uri' };
  await session.request('initialize', { adapterID: 'assertpoint', ...preferences });
  await session.request('launch', { python, cwd: project.root });
  const { breakpoints } = await session.request('setBreakpoints', {
    source: { path: uri },
    breakpoints: [{ line: 1 }, { line: 2 }],
  });
  assert.deepEqual(
    breakpoints.map(({ line }: DebugProtocol.Breakpoint) => line),
    [1, 2],
  );
  await session.request('configurationDone');
  const top = async () => {
    const { threadId } = (await session.next('stopped')).body;
    const [{ id, source, line, column }] = (await session.request('stackTrace', { threadId })).stackFrames;
    return { threadId, id, place: [source.path, line, column] };
  };

  const atBreakpoint = await top();
  assert.deepEqual(atBreakpoint.place, [uri, 1, 0]);
  assert.equal(
    (await session.next('breakpoint')).body.breakpoint.line,
    1,
    'the one on the empty line has moved up',
  );
  await session.request('continue', { threadId: atBreakpoint.threadId });

  const atFailure = await top();
  assert.deepEqual(atFailure.place.slice(0, 2), [uri, 3]);
  const { targets } = await session.request('completions', {
    frameId: atFailure.id,
    text: 'total.',
    column: 6,
  });
  assert.ok(targets.some(({ label }: DebugProtocol.CompletionItem) => label === 'bit_length'));
  const { path, line } = session.failures[0]!.statement!;
  assert.deepEqual([path, line], [project.path(file), 4], "Assertpoint's own messages stay as they are");
});

test('Step Into Target lists the calls of the statement, and enters the chosen one', async (t) => {
  const source = `
    import contextlib

    def inner(number):
        return number + 1

    def outer(number, text):
        return contextlib.nullcontext()

    def test_it():
        with outer(inner(1), ")"):
            total = inner(1) + inner(1)
        assert inner(total) == 0
  `;
  const session = await debug(t, { [file]: source }, {}, (client) =>
    client.setBreakpoints(file, { at: 'with outer' }, { at: 'total =' }, { at: 'assert' }),
  );
  const targetsAt = async ({ frames }: Stop): Promise<DebugProtocol.StepInTarget[]> =>
    (await session.request('stepInTargets', { frameId: frames[0]!.id })).targets;
  // Before Python 3.11, a label has no arguments.
  const namesAt = async (stop: Stop) =>
    (await targetsAt(stop)).map(({ label }) => label.replace(/(?<=\w)\(.*?\)(, "\)"\))?/, ''));
  const runTo = async ({ threadId }: Stop, start: string): Promise<Stop> => {
    await session.request('continue', { threadId });
    const stop = await session.stop();
    return stop.at.startsWith(start) ? stop : runTo(stop, start);
  };

  const atWith = await session.stop();
  assert.deepEqual(await namesAt(atWith), ['inner', 'outer']);
  await session.request('stepIn', { threadId: atWith.threadId, targetId: (await targetsAt(atWith))[1]!.id });
  const inside = await session.stop();
  assert.equal(inside.frames[0]!.name, 'outer');

  const atSum = await runTo(inside, 'total');
  assert.deepEqual(await namesAt(atSum), ['inner', 'inner (call 2)']);
  const atAssert = await runTo(atSum, 'assert');
  assert.deepEqual(await namesAt(atAssert), ['inner']);
  const atFailure = await runTo(atAssert, 'assert');
  assert.deepEqual([atFailure.body.reason, await namesAt(atFailure)], ['exception', []]);
});
