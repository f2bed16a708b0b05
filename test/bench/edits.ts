// What it costs to fix code at a pause, and to hear of exceptions in application code.
import { setTimeout as delay } from 'node:timers/promises';
import type { Action } from '../../src/protocol/failure';
import { assertpoint, now, plain, readySpare, type Script } from './runners';
import { onWatching } from './watching';
import { generated, warm, type Workload } from './workload';

/** The user's time at the pause, in which the next spare gets ready. */
const secondsToEdit = 5;

const functions = (count: number) =>
  Array.from(
    { length: count },
    (_, n) =>
      `def price_${n}(order, rate=${n}):\n    total = sum(each * rate for each in order)\n    return total\n\n\n`,
  ).join('');

/** Each function has five lines. */
const editsAmong =
  (count: number): Workload =>
  async (python) => {
    // Each fix changes the file's size. Python could otherwise take the fixed bytecode for the restored file.
    const shop = `${functions(count)}KEY = "key"\n\ndef number(order):\n    return order[KEY]\n`;
    const test = 'import shop\n\ndef test_it():\n    assert shop.number({"id": 7}) == 7';
    const work = await warm(generated(python, { 'shop.py': shop, 'test_it.py': test }));
    const { project } = work.checkout;
    const saveToResult = async (
      action: Action,
      [before, after]: [string, string],
      run = (script: Script) => assertpoint(work, script),
    ) => {
      let seconds = NaN;
      await run({
        async drive(session) {
          const stop = await session.stop();
          if (action === 'tryFix') await delay(secondsToEdit * 1000);
          const saved = now();
          project.replace('shop.py', before, after);
          await session.resolve(stop, action);
          await session.next('assertpoint/result', ({ outcome }) => outcome === 'passed');
          seconds = now() - saved;
        },
      });
      project.write('shop.py', shop);
      return seconds;
    };
    return async () => {
      const base = (await plain(work)).seconds;
      const body: [string, string] = ['[KEY]', '["id"]'];
      const withSpare = async (script: Script) => (await readySpare(work, true)).run(script);
      return {
        'plain, in seconds': base,
        'Retry, save to result, in ms': (await saveToResult('retry', body)) * 1000,
        'Restart test, save to result': (await saveToResult('restartTest', body)) / base,
        'Try the fix of a body, in ms': (await saveToResult('tryFix', body, withSpare)) * 1000,
        'Try the fix of a constant, in a new Python':
          (await saveToResult('tryFix', ['"key"', '"id"'], withSpare)) / base,
      };
    };
  };

const raising: Workload = async (python) => {
  const parser = `
    import json

    def check(record):
        if record["size"] % 2:
            raise ValueError(f"odd size in {record['name']}")
        return record

    def load(lines):
        good = []
        for line in lines:
            try:
                good.append(check(json.loads(line)))
            except ValueError:
                pass
        return good
  `;
  const test = `
    import json, pytest, records

    @pytest.mark.parametrize("n", range(200))
    def test_it(n):
        lines = [json.dumps({"name": f"n{n}", "size": size}) for size in range(2000)]
        assert len(records.load(lines)) == 1000
  `;
  const work = await warm(generated(python, { 'records.py': parser, 'test_it.py': test }));
  // A monitoring tool can be switched off from outside, which gives the same run without the listener.
  const conftest = `
    import os, sys, records

    if os.environ.get("DEAF") and hasattr(sys, "monitoring"):
        sys.monitoring.set_events(4, 0)
  `;
  work.checkout.project.write('conftest.py', conftest);
  return async () => {
    const base = (await plain(work)).seconds;
    const live = (await assertpoint(work)).seconds;
    const deaf = (await assertpoint({ ...work, env: { DEAF: '1' } })).seconds;
    return {
      'plain, in seconds': base,
      Debug: live / base,
      'Debug, to Debug without the listener': live / deaf,
    };
  };
};

export const onEdits: Record<string, Workload> = {
  edits: editsAmong(100),
  'large-edits': editsAmong(400),
  'small-edits': editsAmong(0),
  raising,
  ...onWatching,
};
