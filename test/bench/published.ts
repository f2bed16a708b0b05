// Workloads on published test suites.
import { checkOut, suites, type Suite } from '../suites/suites';
import { assertpoint, now, plain, stockDebugpy, type Measured, type Script, type Work } from './runners';
import { inTurn, warm, type Workload } from './workload';

const named = (name: string) => suites.find((suite) => suite.name === name)!;

/** Its tests make many calls, so tracing shows. */
export const itertools = named('more-itertools');
/** The last has 10,000 tests of a millisecond each, so the cost for each test shows. */
const greenSuites = [itertools, named('attrs'), named('packaging')];

const leftOut = [
  // It would take longer than all the others.
  'test_primes',
  // These time the contention of threads, which varies.
  'test_concurrent',
  // It fails on Python 3.11.7, under plain pytest too.
  'test_wrapped_annotation',
];
const options = { PYTEST_ADDOPTS: `-k "not (${leftOut.join(' or ')})"` };

export const published = async (suite: Suite, python: string): Promise<Work> => ({
  python,
  tests: suite.tests,
  checkout: await checkOut(suite, python),
  env: options,
});

const green =
  (suite: Suite): Workload =>
  async (python) => {
    const work = await warm(await published(suite, python));
    return async (round) => {
      const [base, ours] = await inTurn(
        round,
        () => plain(work),
        () => assertpoint(work),
      );
      if (ours.stops > 0) throw new Error(`${suite.name} is not green:\n${ours.output}`);
      return {
        'plain, in seconds': base.seconds,
        'Debug, warm cache': ours.seconds / base.seconds,
        'peak memory': ours.peak / base.peak,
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
    return { 'Debug, first run': ours.seconds / base.seconds };
  });
};

/** Both run at once on one core, so a machine whose speed drifts slows them alike. */
const cpuTime: Workload = async (python) => {
  const env = { PYTEST_ADDOPTS: `${options.PYTEST_ADDOPTS} -p one_core` };
  const works = new Map<string, Work>();
  for (const suite of greenSuites)
    works.set(suite.name, { ...(await warm(await published(suite, python))), env });
  const seconds = ({ output }: Measured) => Number(/CPU time ([\d.]+)/.exec(output)![1]);
  return async () => {
    const figures: Record<string, number> = {};
    for (const [name, work] of works) {
      const [base, ours] = await Promise.all([plain(work), assertpoint(work)]);
      figures[`CPU time, ${name}`] = seconds(ours) / seconds(base);
    }
    return figures;
  };
};

/** Stock debugpy would need minutes for more than this file. */
const recipes = 'tests/test_recipes.py';

const breakpoint = (condition?: string): Script => ({
  configure: (session) =>
    session.setBreakpoints(recipes, { at: 'self.assertEqual(t, [0, 1, 2, 3, 4])', condition }),
});

const pauses: Workload = async (python) => {
  const work = await warm(await published(itertools, python));
  work.checkout.project.write('test_red.py', 'def test_red():\n    assert False');
  const withRed = await warm({ ...work, tests: ['test_red.py', ...itertools.tests] });
  return async () => {
    const failed = await assertpoint(work, breakpoint('failed()'));
    const base = await plain(work);
    let pause = 0;
    const paused = await assertpoint(withRed, {
      async drive(session) {
        await session.next('assertpoint/failure');
        const failedAt = now();
        const { body } = await session.next('stopped');
        await session.request('continue', { threadId: body.threadId });
        pause = now() - failedAt;
      },
    });
    if (failed.stops !== 0 || paused.stops !== 1) throw new Error('The stops are not those expected.');
    return {
      'with a failed() breakpoint': failed.seconds / base.seconds,
      'after one pause, its own time apart': (paused.seconds - pause) / base.seconds,
    };
  };
};

const tracing: Workload = async (python) => {
  const work = await warm({ ...(await published(itertools, python)), tests: [recipes] });
  return async () => {
    const base = await plain(work);
    const line = await assertpoint(work, breakpoint());
    const stockLine = await stockDebugpy(work, 'uncaught', breakpoint());
    const stock = await stockDebugpy(work, 'userUnhandled');
    if (line.stops !== 1 || stockLine.stops !== 1) throw new Error('A stop is missing.');
    return {
      'plain, in seconds': base.seconds,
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
  cpu: cpuTime,
  cold: firstRun,
  pauses,
  tracing,
};
