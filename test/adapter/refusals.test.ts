// A client such as nvim-dap takes a thread for running once it has asked for a step, so a refusal needs a new stop.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, python } from '../support/project';
import { move, pythonMinor } from '../support/rewinding';
import { debug, Session, type Stop } from '../support/session';

const files = {
  'shop.py': 'RATE = 1\n\ndef total():\n    return RATE',
  'test_it.py': `
    import shop

    def test_it():
        total = shop.total()
        assert total == 2
  `,
};

/** Returns the repeated stop, which must come after the response. */
async function refused(session: Session, stop: Stop, command: string, args: object = {}): Promise<Stop> {
  await assert.rejects(session.request(command, { threadId: stop.threadId, ...args }), command);
  const again = await session.stop();
  assert.deepEqual([again.body, again.at], [stop.body, stop.at], command);
  return again;
}

test('at a failure, each refused move and a pause give the same stop again', async (t) => {
  const session = await debug(t, files, { record: 'never' });
  const stop = await session.stop();
  for (const command of ['stepBack', 'reverseContinue', 'goto']) await refused(session, stop, command);
  await refused(session, stop, 'restartFrame', { threadId: undefined, frameId: stop.frames[0]!.id });
  // Step Into is Retry here, which cannot use this edit.
  session.project.replace('shop.py', 'RATE = 1', 'RATE = 2');
  await refused(session, stop, 'stepIn');
  assert.deepEqual((await move(session, stop, 'pause')).body, stop.body);
  await assert.rejects(session.resolve(stop, 'retry'));
  await session.request('continue', { threadId: stop.threadId });
  assert.deepEqual([await session.end(), session.failures.length], [1, 1]);
});

test('the response to a refused request carries the id of its error', async (t) => {
  const session = await debug(t, files, { record: 'never' });
  const { threadId } = await session.stop();
  // The client library keeps only the text of an error.
  let sent = '';
  session.adapter.stdout.on('data', (chunk: Buffer) => (sent += String(chunk)));
  await assert.rejects(session.request('attach'));
  await assert.rejects(session.request('assertpoint/resolve', { failureId: 'none', action: 'resume' }));
  await assert.rejects(session.request('stepBack', { threadId }));
  const ids = [...sent.matchAll(/"error":\{"id":(\d+)/g)].map(([, id]) => Number(id));
  assert.deepEqual(ids, [103, 112, 201]);
});

test('at a breakpoint, a step that is refused leaves the stop usable', async (t) => {
  const session = await debug(t, files, { record: 'never' }, (client) =>
    client.setBreakpoints('test_it.py', { at: 'total =' }),
  );
  const stop = await session.stop();
  await refused(session, stop, 'stepBack');
  await refused(session, stop, 'next', { threadId: 999 });
  await refused(session, stop, 'stepIn', { targetId: 999 });
  assert.equal((await move(session, stop, 'next')).at, 'assert total == 2');
});

if (pythonMinor() >= 12) {
  test('in the past, the stop that is repeated is that of the moment', async (t) => {
    const session = await debug(t, files, { record: 'always' });
    const past = await move(session, await session.stop(), 'stepBack');
    assert.equal(past.body.description, 'In the past');
    await refused(session, past, 'goto');
    assert.deepEqual((await move(session, past, 'pause')).body, past.body);
  });
}

test('while the tests run, a refusal is followed by no stop', async (t) => {
  const session = await debug(t, {
    'test_it.py':
      'import os\ndef test_it():\n    assert False\ndef test_waits():\n    while not os.path.exists("go"): pass',
  });
  const { threadId } = await session.stop();
  await session.request('continue', { threadId });
  await assert.rejects(session.request('stepBack', { threadId }), /The tests are running/);
  session.project.write('go', '');
  assert.equal(await session.end(), 1);
});

test('VS Code is asked to keep its focus at a repeated stop', async (t) => {
  const session = new Session(t, new Project(files));
  await session.request('initialize', { adapterID: 'assertpoint', clientID: 'vscode' });
  await session.request('launch', { python, cwd: session.project.root, keepWarm: false });
  await session.request('configurationDone');
  const stop = await session.stop();
  assert.equal(stop.body.preserveFocusHint, false);
  assert.deepEqual((await move(session, stop, 'pause')).body, { ...stop.body, preserveFocusHint: true });
});
