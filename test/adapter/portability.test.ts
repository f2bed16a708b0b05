// A real Python, with the parts taken away that Windows lacks.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug } from '../support/session';

test('without fork and process groups, and with a legacy code page, a worker still pauses', async (t) => {
  const files = {
    'site/sitecustomize.py': `
      import os, posix
      for name in "fork forkpty register_at_fork killpg getpgid getpgrp setsid".split():
          delattr(os, name)
          delattr(posix, name)
    `,
    'test_цена.py': `
      import multiprocessing, os, subprocess, sys

      def work():
          assert "цена" == "€"

      def test_цена():
          assert not hasattr(os, "fork")
          subprocess.run([sys.executable, "-c", "pass"], check=True)
          print("Tromsø")
          worker = multiprocessing.get_context("spawn").Process(target=work)
          worker.start()
          worker.join()
    `,
  };
  const session = await debug(t, files, { env: { PYTHONPATH: 'site', PYTHONIOENCODING: 'cp1252' } });
  const stop = await session.stop();
  assert.deepEqual([stop.failure.live, stop.failure.comparison?.left], [true, "'цена'"]);
  await session.resolve(stop, 'skip');
  assert.equal(await session.end(), 1);
  assert.equal(session.results.test_цена!.output[0]?.text, 'Tromsø\n');
});
