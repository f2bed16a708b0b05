// What a green run pays for knowing which functions have run in imports, hooks and wider fixtures.
import { checkOut, suites } from '../suites/suites';
import { dedent } from '../support/project';
import { assertpoint, type Work } from './runners';
import { generated, inTurn, minorOf, warm, type Workload } from './workload';

// The difference between two runs is mostly noise, so the watcher's own time is taken as well.
const plugin = dedent(`
  import os, sys, time

  lasting = sys.modules.get("_assertpoint.base.tracking.lasting")
  spent = 0

  def timed(function):
      def call(*args):
          global spent
          began = time.thread_time()
          result = function(*args)
          spent += time.thread_time() - began
          return result
      return call

  if lasting and lasting._tool:
      is_on, events = not os.environ.get("UNWATCHED"), sys.monitoring.events
      lasting.versions.listeners[:] = [timed(lasting.watch)] * is_on
      lasting.begin_shared_fixture = timed(lasting.begin_shared_fixture)
      callbacks = {events.PY_START: lasting._started, events.PY_RESUME: lasting._started, events.PY_RETURN: lasting._loaded}
      callbacks[events.CALL] = lasting._calling
      for event, callback in callbacks.items():
          sys.monitoring.register_callback(lasting._tool, event, timed(callback) if is_on else None)

  def pytest_unconfigure():
      print("watcher's share", spent / time.process_time())
`);

async function compare(work: Work) {
  work.checkout.project.write('watcher_time.py', plugin);
  const options = work.checkout.env.PYTEST_ADDOPTS ?? '';
  work.env = { PYTEST_ADDOPTS: `${options} -p watcher_time` };
  await warm(work);
  return async (round: number) => {
    const [on, off] = await inTurn(
      round,
      () => assertpoint(work),
      () => assertpoint({ ...work, env: { ...work.env, UNWATCHED: '1' } }),
    );
    return {
      'Debug, in seconds': on.seconds,
      'Debug, to Debug without the watcher': on.seconds / off.seconds,
      "the watcher's CPU time, in % of the process's": 100 * Number(/share (\S+)/.exec(on.output)?.[1]),
    };
  };
}

const from312 =
  (workload: Workload): Workload =>
  (python) =>
    minorOf(python) >= 12 ? workload(python) : Promise.resolve(() => Promise.resolve({}));

const onSuite = (name: string, tests: string[]): Workload =>
  from312(async (python) => {
    const suite = suites.find((each) => each.name === name)!;
    return compare({ python, tests, checkout: await checkOut(suite, python) });
  });

/** The worst case: a hook calls the application between quick tests that each call many functions. */
const withHook = from312((python) => {
  const steps = Array.from({ length: 200 }, (_, n) => `step_${n}`);
  return compare(
    generated(python, {
      'shop.py': `${steps.map((each) => `def ${each}():\n    return 1\n`).join('\n')}\nSTEPS = [${steps.join(', ')}]`,
      'conftest.py': 'import shop\n\ndef pytest_runtest_setup():\n    shop.step_0()',
      'test_it.py': `
        import pytest, shop

        @pytest.mark.parametrize("n", range(2000))
        def test_it(n):
            assert sum(step() for step in shop.STEPS)
      `,
    }),
  );
});

export const onWatching: Record<string, Workload> = {
  'watching-click': onSuite('click', ['tests']),
  'watching-one-file': onSuite('click', ['tests/test_basic.py']),
  'watching-hook': withHook,
};
