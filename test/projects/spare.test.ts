// gevent patches the modules that a spare Python, and its debugger, have imported by then.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';
import { Session } from '../support/session';
import { WatchedEnvironment } from '../support/spares';

test('under gevent, a spare gives the verdicts and the pause of a cold run', async (t) => {
  const environment = new WatchedEnvironment();
  const project = new Project({
    'conftest.py': 'from gevent import monkey\nmonkey.patch_all()',
    'test_it.py': `
      import os, threading, gevent

      def test_green():
          order = []
          thread = threading.Thread(target=order.append, args=(1,))
          thread.start()
          thread.join()
          assert gevent.spawn(len, order).get() == 1

      def test_red():
          assert gevent.spawn(int).get() == 1
    `,
  });
  const session = await new Session(t, project).launch({ python: environment.python, keepWarm: true });
  const cold = await session.stop();
  const spare = await environment.nextSpare();
  await session.request('restart');
  const warm = await session.stop();
  assert.deepEqual([warm.at, await session.evaluate(warm, 'os.getpid()')], [cold.at, String(spare)]);
  await session.resolve(warm, 'resume');
  await session.end();
  assert.deepEqual(session.outcomes, { test_green: 'passed', test_red: 'failed' });
});
