// Workloads on published test suites.
import { prepare, suites, type Suite } from '../suites/suites';
import {
  assertpoint,
  commandLine,
  cpuTimeOf,
  now,
  plain,
  readySpare,
  stockDebugpy,
  type Measured,
  type Script,
  type Work,
} from './runners';
import { inTurn, minorOf, warm, type Workload } from './workload';

const named = (name: string) => suites.find((suite) => suite.name === name)!;

/** Its tests make many calls, so tracing shows. */
export const itertools = named('more-itertools');
/** The first five have quick tests that raise, log and warn. packaging has 10,000 of a millisecond each. */
const greenSuites = [
  'flask',
  'marshmallow',
  'structlog',
  'pydantic',
  'django-filter',
  'more-itertools',
  'attrs',
  'packaging',
].map(named);

const leftOut = [
  // It would take longer than all the others.
  'test_primes',
  // These time the contention of threads, which varies.
  'test_concurrent',
  // It fails on Python 3.11.7, under plain pytest too.
  'test_wrapped_annotation',
];
const options = { PYTEST_ADDOPTS: `-k "not (${leftOut.join(' or ')})"` };

export async function published(suite: Suite, shared: string): Promise<Work> {
  const { python, checkout } = await prepare(suite, minorOf(shared));
  return { python, checkout, debugpyPython: shared, tests: suite.tests, env: suite.needs ? {} : options };
}

/** Its time is without the pause's own. */
async function afterOnePause(work: Work) {
  let [pause, cpuTimeOfPause] = [0, 0];
  const run = await assertpoint(
    { ...work, tests: [redFile(work), ...work.tests] },
    {
      async drive(session) {
        const { pid } = (await session.next('assertpoint/failure', ({ paused }) => paused)).body.origin;
        const [failedAt, cpuTimeBefore] = [now(), cpuTimeOf(pid)];
        const { body } = await session.next('stopped');
        cpuTimeOfPause = cpuTimeOf(pid) - cpuTimeBefore;
        await session.request('continue', { threadId: body.threadId });
        pause = now() - failedAt;
      },
    },
  );
  return { ...run, seconds: run.seconds - pause, cpuTimeOfPause };
}

/** Beside the suite's own files, so that pytest chooses the same configuration. */
function redFile({ checkout }: Work): string {
  checkout.project.write('test_0_red.py', 'def test_red():\n    assert False');
  return 'test_0_red.py';
}

async function expectGreen(running: Promise<Measured & { stops: number }>): Promise<Measured> {
  const run = await running;
  if (run.stops > 0) throw new Error(`The suite is not green:\n${run.output}`);
  return run;
}

const contenders: Record<string, (work: Work) => Promise<Measured>> = {
  plain,
  Debug: (work) => expectGreen(assertpoint(work)),
  'assertpoint run': commandLine,
  'Debug with a spare': async (work) => expectGreen((await readySpare(work)).run()),
  'after one pause': afterOnePause,
  'stock debugpy': (work) => stockDebugpy(work, 'uncaught'),
};

const green =
  (suite: Suite): Workload =>
  async (python) => {
    const work = await warm(await published(suite, python));
    return async (round) => {
      // Each round starts with another, so that a drift in the machine's speed favours none.
      const names = Object.keys(contenders);
      const runs: Record<string, Measured> = {};
      for (const name of names.map((_, index) => names[(index + round) % names.length]!))
        runs[name] = await contenders[name]!(work);
      const base = runs.plain!;
      return {
        'plain, in seconds': base.seconds,
        ...Object.fromEntries(names.slice(1).map((name) => [name, runs[name]!.seconds / base.seconds])),
        'peak memory': runs.Debug!.peak / base.peak,
        'peak memory with a spare': runs['Debug with a spare']!.peak / base.peak,
      };
    };
  };

const firstRun: Workload = (python) => {
  const fresh = async (): Promise<Work> => {
    const work = await published(itertools, python);
    return {
      ...work,
      env: { ...options, ASSERTPOINT_CACHE_DIR: work.checkout.project.path('.assertpoint') },
    };
  };
  return Promise.resolve(async (round) => {
    const [base, ours] = await inTurn(
      round,
      async () => plain(await fresh()),
      async () => assertpoint(await fresh()),
    );
    return { 'Debug, first run': ours.seconds / base.seconds, 'peak memory': ours.peak / base.peak };
  });
};

/** All run at once on one core, so a machine whose speed drifts slows them alike. */
const cpuTime =
  (suite: Suite): Workload =>
  async (python) => {
    const warmed = await warm(await published(suite, python));
    const { PYTEST_ADDOPTS } = { ...warmed.checkout.env, ...warmed.env };
    const work = { ...warmed, env: { PYTEST_ADDOPTS: `${PYTEST_ADDOPTS} -p one_core` } };
    const seconds = ({ output }: Measured) => Number(/CPU time ([\d.]+)/.exec(output)![1]);
    return async () => {
      const spare = await readySpare(work);
      const [base, debug, run, withSpare, paused, stock] = await Promise.all([
        plain(work),
        assertpoint(work),
        commandLine(work),
        spare.run(),
        afterOnePause(work),
        stockDebugpy(work, 'uncaught'),
      ]);
      return {
        Debug: seconds(debug) / seconds(base),
        'assertpoint run': seconds(run) / seconds(base),
        'Debug with a spare': (seconds(withSpare) - spare.cpuTime) / seconds(base),
        'after one pause': (seconds(paused) - paused.cpuTimeOfPause) / seconds(base),
        'stock debugpy': seconds(stock) / seconds(base),
      };
    };
  };

/** Stock debugpy would need minutes for more than this file. */
const recipes = 'tests/test_recipes.py';

const breakpoint = (condition?: string): Script => ({
  configure: (session) =>
    session.setBreakpoints(recipes, { at: 'self.assertEqual(t, [0, 1, 2, 3, 4])', condition }),
});

const tracing: Workload = async (python) => {
  const work = await warm({ ...(await published(itertools, python)), tests: [recipes] });
  return async () => {
    const base = await plain(work);
    const failed = await expectGreen(assertpoint(work, breakpoint('failed()')));
    const line = await assertpoint(work, breakpoint());
    const stockLine = await stockDebugpy(work, 'uncaught', breakpoint());
    const stock = await stockDebugpy(work, 'userUnhandled');
    if (line.stops !== 1 || stockLine.stops !== 1) throw new Error('A stop is missing.');
    return {
      'plain, in seconds': base.seconds,
      'with a failed() breakpoint': failed.seconds / base.seconds,
      'with a line breakpoint': line.seconds / base.seconds,
      'stock debugpy, with a line breakpoint': stockLine.seconds / base.seconds,
      'stock debugpy, stopping at failures': stock.seconds / base.seconds,
      'stock debugpy, peak memory': stock.peak / base.peak,
      'stock debugpy, stops in green tests': stock.stops,
    };
  };
};

export const onPublishedSuites: Record<string, Workload> = {
  ...Object.fromEntries(greenSuites.map((suite) => [suite.name, green(suite)])),
  ...Object.fromEntries(greenSuites.map((suite) => [`${suite.name}-cpu`, cpuTime(suite)])),
  cold: firstRun,
  tracing,
};
