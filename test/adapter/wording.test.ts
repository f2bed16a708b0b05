// What a run says about itself is true.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug } from '../support/session';

test('Stop at a pause is not a choice of Resume', async (t) => {
  const session = await debug(t, { 'test_it.py': 'def test_it(): assert False' });
  const { failure } = await session.stop();
  await session.request('terminate');
  await session.next('terminated');
  assert.deepEqual(session.bodies('assertpoint/resolved'), [
    { failureId: failure.id, action: 'resume', interrupted: true },
  ]);
});

test('only an assertion is called a skipped assert', async (t) => {
  const source = `
    import pytest
    from unittest import mock

    def test_assignments():
        first = {}["a"]
        second = mock.Mock().assert_called()

    def test_assertions():
        assert {}["a"]
        mock.Mock().assert_called_with(a=1)
        with pytest.raises(KeyError):
            pass
  `;
  const session = await debug(t, { 'test_it.py': source });
  for (let stop = await session.stopOrEnd(); stop; stop = await session.stopOrEnd())
    await session.resolve(stop, 'skip');
  assert.match(session.results.test_assignments!.remarks.join(), /^2 statements were skipped/);
  assert.match(session.results.test_assertions!.remarks.join(), /^3 asserts were skipped/);
});

for (const framework of ['pytest', 'unittest']) {
  test(`${framework}: a duration has the time that the test ran, and not the time paused`, async (t) => {
    const source = `
      import time, unittest

      class Case(unittest.TestCase):
          def test_it(self):
              time.sleep(0.2)
              assert False
    `;
    const session = await debug(t, { 'test_it.py': source }, { framework });
    await session.next('assertpoint/started');
    const stop = await session.stop();
    await session.evaluate(stop, 'time.sleep(3)');
    await session.resolve(stop, 'resume');
    await session.end();
    const { duration } = session.results.test_it!;
    assert.ok(duration > 150 && duration < 3000, `It took ${duration} ms.`);
  });
}

test('a duration leaves out a stop at an ordinary breakpoint too', async (t) => {
  const files = { 'test_it.py': 'import time\ndef test_it():\n    pass' };
  const session = await debug(t, files, {}, (client) => client.setBreakpoints('test_it.py', { at: 'pass' }));
  const stop = await session.stop();
  await session.evaluate(stop, 'time.sleep(3)');
  await session.request('continue', { threadId: stop.threadId });
  await session.end();
  assert.ok(session.results.test_it!.duration < 3000);
});

test('the console names each entry of pauseOn that holds failures back, unless the client overrides it', async (t) => {
  const pauseOn = { assertion: 'total > 5', error: false, background: 'False' };
  const session = await debug(t, { 'test_it.py': 'def test_it(): pass' }, { pauseOn }, (client) =>
    client.setFilters({ assertion: true, error: true, background: 'True' }),
  );
  await session.end();
  assert.deepEqual(session.output.match(/^pauseOn.*/gm), [
    'pauseOn: "assertion" pauses only if total > 5',
    'pauseOn: "error" is off.',
  ]);
});
