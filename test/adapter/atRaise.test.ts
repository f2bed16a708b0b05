// Restart test with `atRaise` pauses where the exception is raised, whoever catches it and raises it again.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug, type Session, type Stop } from '../support/session';

const shop = `
  import threading, uuid

  open_requests = []

  def price(name):
      return {"tea": 3}[name]

  def unlucky():
      raise ValueError(f"order {uuid.uuid4()}")

  def serve(view, *arguments, quietly=False):
      errors = []

      def handle():
          open_requests.append(arguments)
          try:
              view(*arguments)
          except Exception as error:
              errors.append(error)
          finally:
              open_requests.pop()

      if "threaded" in arguments:
          thread = threading.Thread(target=handle)
          thread.start()
          thread.join()
      else:
          handle()
      if errors and not quietly:
          raise errors[0]
`;

async function start(t: Parameters<typeof debug>[0], body: string[], attributes: object = {}) {
  const source = [
    'import pytest',
    'from shop import *',
    '',
    'def test_it():',
    ...body.map((line) => `    ${line}`),
  ];
  const session = await debug(
    t,
    { 'shop.py': shop, 'test_it.py': source.join('\n') },
    { record: 'never', ...attributes },
  );
  return { session, first: await session.stop() };
}

async function restartAtRaise(session: Session, { failure }: Stop) {
  await session.request('assertpoint/resolve', {
    failureId: failure.id,
    action: 'restartTest',
    atRaise: true,
  });
  return session.stop();
}

for (const name of ['rum', 'threaded']) {
  test(`it pauses once, with a recording, before the clean-up of a handler that raises later (${name})`, async (t) => {
    const { session, first } = await start(t, [
      'with pytest.raises(KeyError):',
      `    price("${name}")`,
      'serve(price, "gin", quietly=True)',
      `serve(price, "${name}")`,
    ]);
    assert.equal(await session.evaluate(first, 'open_requests'), '[]');
    const raised = await restartAtRaise(session, first);
    assert.deepEqual([raised.at, raised.failure.live], ['return {"tea": 3}[name]', true]);
    assert.equal(await session.evaluate(raised, 'open_requests'), `[('${name}',)]`);
    assert.equal(raised.failure.exception.frames.at(-1)!.ended, undefined);
    assert.ok(raised.failure.outline);
    await session.resolve(raised, 'resume');
    assert.equal(await session.end(), 1);
    assert.equal(session.results.test_it!.outcome, 'failed');
  });
}

test('it knows an exception whose message differs in each attempt, and Skip assert goes on in the test', async (t) => {
  const { session, first } = await start(t, ['serve(unlucky)', 'assert not "later"']);
  const raised = await restartAtRaise(session, first);
  assert.equal(await session.evaluate(raised, 'len(open_requests)'), '1');
  await session.resolve(raised, 'skip');
  const later = await session.stop();
  assert.equal(later.at, 'assert not "later"');
  await session.resolve(later, 'resume');
  assert.equal(await session.end(), 1);
});

test('it works in a new Python, after an edit has moved the line', async (t) => {
  const { session, first } = await start(t, ['serve(price, "rum")']);
  session.project.write('shop.py', `import os\n${session.project.read('shop.py').replace('= []', '= [0]')}`);
  const raised = await restartAtRaise(session, first);
  assert.notEqual(raised.failure.origin.pid, first.failure.origin.pid);
  assert.equal(await session.evaluate(raised, 'open_requests'), "[0, ('rum',)]");
  await session.resolve(raised, 'resume');
  assert.equal(await session.end(), 1);
});

test('a test that passes this time stays silent, and the console says so', async (t) => {
  const { session, first } = await start(t, ['serve(price, getattr(pytest, "drink", "rum"))']);
  await session.evaluate(first, 'setattr(__import__("pytest"), "drink", "tea")');
  await session.request('assertpoint/resolve', {
    failureId: first.failure.id,
    action: 'restartTest',
    atRaise: true,
  });
  assert.equal(await session.end(), 0);
  assert.match(session.transcript, /did not pause at the KeyError this time/);
});

test('a failed assert pauses once on its own line, with a recording', async (t) => {
  const { session, first } = await start(t, ['total = price("tea")', 'assert total == 4']);
  const again = await restartAtRaise(session, first);
  assert.deepEqual([again.at, again.failure.comparison], [first.at, first.failure.comparison]);
  assert.ok(again.failure.outline);
  await session.resolve(again, 'skip');
  assert.equal(await session.end(), 1);
});
