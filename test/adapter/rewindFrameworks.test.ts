// Each framework's tests and fixtures are recorded.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { frameworkProjects } from '../support/editing';
import { outlineAt, walk } from '../support/rewinding';
import { debug } from '../support/session';

for (const [name, { files, attributes }] of Object.entries(frameworkProjects)) {
  test(`${name}: a restart with a recording has the test's calls, and starts in its set-up`, async (t) => {
    const session = await debug(t, files, attributes);
    const { failure } = await session.stop();
    await session.request('assertpoint/resolve', {
      failureId: failure.id,
      action: 'restartTest',
      record: true,
    });
    const stop = await session.stop();
    assert.deepEqual(outlineAt(stop), [
      'Set-up: 1 call',
      "log(text='b') → None",
      "number(order={'id': 7}) raised KeyError: 'pk'",
    ]);
    const [, previous, start] = await walk(session, stop, 'stepBack', 'stepBack', 'reverseContinue');
    assert.equal(previous, 'log("b")');
    assert.equal(start, name === 'pytest' ? 'log("up")' : 'assert not hasattr(self, "used")');
  });
}
