import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';
import { Session } from '../support/session';

test('a green test never waits for the adapter, whatever the tests before it have started', async (t) => {
  const project = new Project({
    'test_it.py': `
      import asyncio, concurrent.futures, logging, multiprocessing, subprocess, sys, warnings
      import pytest

      def test_with_workers():
          with concurrent.futures.ProcessPoolExecutor(1) as executor:
              assert executor.submit(abs, -1).result() == 1
          with multiprocessing.Pool(1) as pool:
              assert pool.apply(abs, (-1,)) == 1
          subprocess.run([sys.executable, "-c", ""], check=True)
          asyncio.run(asyncio.sleep(0))

      requests = []

      @pytest.mark.parametrize("round", range(4))
      def test_ordinary(round):
          requests.append(repr(sys.modules["_assertpoint.base.messaging.channel"].channel._sequence))
          with pytest.raises(KeyError):
              {}["missing"]
          warnings.warn("old", DeprecationWarning)
          logging.getLogger().error("failed", exc_info=ValueError())
          assert len(set(requests)) == 1
    `,
  });
  const session = await new Session(t, project).launch({ pauseOn: { assertion: false } });
  assert.equal(await session.end(), 0, session.output);
});
