// What it costs to fix code at a pause, and to hear of exceptions in application code.
import type { Action } from '../../src/protocol/failure';
import { assertpoint, now, plain } from './runners';
import { onWatching } from './watching';
import { generated, warm, type Workload } from './workload';

const functions = Array.from(
  { length: 400 },
  (_, n) =>
    `def price_${n}(order, rate=${n}):\n    total = sum(each * rate for each in order)\n    return total\n\n`,
);
const small = 'def number(order):\n    return order["pk"]\n';
const large = `${functions.join('\n')}\n${small}`;

const editsIn =
  (shop: string): Workload =>
  async (python) => {
    const test = 'import shop\n\ndef test_it():\n    assert shop.number({"id": 7}) == 7';
    const work = await warm(generated(python, { 'shop.py': shop, 'test_it.py': test }));
    const { project } = work.checkout;
    const saveToResult = async (action: Action) => {
      let seconds = NaN;
      await assertpoint(work, {
        async drive(session) {
          const stop = await session.stop();
          const saved = now();
          project.replace('shop.py', '"pk"', '"id"');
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
      return {
        'plain, in seconds': base,
        'Retry, save to result, in ms': (await saveToResult('retry')) * 1000,
        'Restart test, save to result': (await saveToResult('restartTest')) / base,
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
  edits: editsIn(large),
  'small-edits': editsIn(small),
  raising,
  ...onWatching,
};
