// Workloads on tests that are written for one figure each.
import { setTimeout as delay } from 'node:timers/promises';
import type { Session } from '../support/session';
import { assertpoint, now, plain, secondsBetweenRuns, readySpare, stockDebugpy } from './runners';
import { generated, warm, type Workload } from './workload';

const oneFailure: Workload = async (python) => {
  const work = await warm(
    generated(python, { 'test_it.py': 'def test_it():\n    assert 1 == 2\n    assert 2 == 3' }),
  );
  return async () => {
    const base = (await plain(work)).seconds;
    const figures: Record<string, number> = { 'plain, in seconds': base };
    await assertpoint(work, {
      async drive(session, launched, clicked) {
        const { body } = await session.next('assertpoint/failure');
        figures['to the failure event'] = (now() - launched) / base;
        await session.next('stopped');
        figures['to the stop'] = (now() - launched) / base;
        figures['to the stop, with the start of the adapter'] = (now() - clicked) / base;
        const skipped = now();
        await session.request('assertpoint/resolve', { failureId: body.id, action: 'skip' });
        const next = await session.next('stopped');
        figures['Skip assert to the next pause, in ms'] = (now() - skipped) * 1000;
        await session.request('continue', { threadId: next.body.threadId });
      },
    });
    const drive = async (session: Session, launched: number) => {
      const { body } = await session.next('stopped');
      figures['stock debugpy, to the stop'] = (now() - launched) / base;
      await session.request('continue', { threadId: body.threadId });
    };
    await stockDebugpy(work, 'userUnhandled', { drive });
    const { megabytes, run } = await readySpare(work, true);
    await run({
      async drive(session, launched, clicked) {
        await session.next('stopped');
        figures['to the stop, with a spare'] = (now() - launched) / base;
        figures['to the stop, with a spare and the start of the adapter'] = (now() - clicked) / base;
        await delay(secondsBetweenRuns * 1000);
        const restarted = now();
        await session.request('restart');
        const again = await session.next('stopped');
        figures['Restart to the stop, with a spare'] = (now() - restarted) / base;
        await session.request('continue', { threadId: again.body.threadId });
      },
    });
    figures['a waiting spare, in MB'] = megabytes;
    return figures;
  };
};

const memory: Workload = async (python) => {
  const source = `
    import os, pytest

    @pytest.mark.parametrize("n", range(int(os.environ["COUNT"])))
    def test_it(n):
        ballast = b"x" * 100_000
        with pytest.raises(KeyError):
            {}[n]
  `;
  const work = generated(python, { 'test_it.py': source });
  const ratio = async (count: number) => {
    const sized = { ...work, env: { COUNT: String(count) } };
    return (await assertpoint(sized)).peak / (await plain(sized)).peak;
  };
  await ratio(1);
  return async () => ({
    'peak memory, 500 tests': await ratio(500),
    'peak memory, 5,000 tests': await ratio(5000),
  });
};

/** A test module that imported `typing` or `json` itself would hide a part of the cost. */
const workerStart: Workload = async (python) => {
  const source = `
    import multiprocessing, time

    def nothing(): pass

    def test_it():
        for method in multiprocessing.get_all_start_methods():
            times = []
            for _ in range(21):
                started = time.perf_counter()
                worker = multiprocessing.get_context(method).Process(target=nothing)
                worker.start()
                worker.join()
                times.append(time.perf_counter() - started)
            print("worker", method, sorted(times)[10] * 1000)
  `;
  const work = await warm({ ...generated(python, { 'test_it.py': source }), env: { PYTEST_ADDOPTS: '-s' } });
  const times = ({ output }: { output: string }) => [...output.matchAll(/worker (\w+) ([\d.]+)/g)];
  return async () => {
    const [base, ours] = [times(await plain(work)), times(await assertpoint(work))];
    return Object.fromEntries(
      ours.map(([, method, ms], index) => [
        `${method}, more ms a worker`,
        Number(ms) - Number(base[index]![2]),
      ]),
    );
  };
};

/** In CPU time, which each test takes itself: the adapter's work does not make the tests wait. */
const evidence: Workload = async (python) => {
  const source = `
    import logging, time, warnings, pytest

    def warn(): warnings.warn("old", DeprecationWarning)

    def log():
        try: {}["price"]
        except KeyError: logging.exception("no price")

    @pytest.fixture(scope="module", params=[lambda: None, warn, log], ids=["nothing", "warn", "log"])
    def action(request):
        started = time.process_time()
        yield request.param
        print("each", time.process_time() - started)

    @pytest.mark.parametrize("n", range(1000))
    def test_it(action, n):
        action()
  `;
  const env = { PYTEST_ADDOPTS: '-s -qq --disable-warnings' };
  const work = await warm({ ...generated(python, { 'test_it.py': source }), env });
  const costs = ({ output }: { output: string }) => {
    const [nothing, ...others] = [...output.matchAll(/each ([\d.]+)/g)].map(([, ms]) => Number(ms));
    return others.map((each) => each - nothing!);
  };
  return async () => {
    const [base, ours] = [costs(await plain(work)), costs(await assertpoint(work))];
    return {
      'more ms a warning': ours[0]! - base[0]!,
      'more ms a logged exception': ours[1]! - base[1]!,
    };
  };
};

const load: Workload = async (python) => {
  const source = `
    import multiprocessing, os, threading

    def lose(number):
        ballast = "x" * 1000
        raise KeyError(number)

    def test_threads():
        barrier = threading.Barrier(200)
        threads = [threading.Thread(target=lambda: lose(barrier.wait())) for _ in range(200)]
        for thread in threads: thread.start()
        for thread in threads: thread.join()

    def test_pool():
        with multiprocessing.Pool(2) as pool:
            for _ in range(int(os.environ["COUNT"]) // 1000):
                for task in [pool.apply_async(lose, (number,)) for number in range(1000)]: task.wait()
  `;
  const work = generated(python, { 'test_it.py': source });
  const configure = (session: Session) => session.setFilters({});
  const peaks = async (count: number, env = {}) => {
    const sized = { ...work, env: { COUNT: String(count), ...env } };
    const [base, ours] = [await plain(sized), await assertpoint(sized, { configure })];
    return { ratio: ours.peak / base.peak, adapter: ours.adapterPeak };
  };
  // Filling the caches takes memory too.
  await peaks(1000);
  return async (round) => {
    const [some, many] = [await peaks(10_000), await peaks(50_000)];
    const cold = await peaks(10_000, {
      ASSERTPOINT_CACHE_DIR: work.checkout.project.path(`../cache${round}`),
    });
    return {
      'peak memory with cold caches': cold.ratio,
      'peak memory, 10,000 failing tasks': some.ratio,
      'peak memory, 50,000 failing tasks': many.ratio,
      'adapter at 50,000, over at 10,000': many.adapter / some.adapter,
    };
  };
};

export const onGeneratedTests: Record<string, Workload> = {
  failure: oneFailure,
  memory,
  workers: workerStart,
  evidence,
  load,
};
