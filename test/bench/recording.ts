// What a recording adds to a Debug run without one. Before Python 3.12 `always` stands in for `auto`.
// The targets: 50 µs a line and 250 ms for the median test of an application, 5 s and 300 MB for any test, and
// 50 ms for a step in the past.
import { sampleOf } from '../suites/samples';
import { prepare, suites } from '../suites/suites';
import { recordedRun } from '../support/recordedRuns';
import { move, pythonMinor } from '../support/rewinding';
import { assertpoint, now, type Script, type Work } from './runners';
import { generated, warm, type Workload } from './workload';

const shop = `
  from dataclasses import dataclass

  @dataclass
  class Line:
      price: int
      tags: list

  def tax(net):
      return net * 19 // 100

  def line_of(n):
      return Line(n, [str(n)])

  def odd(n):
      if n % 2:
          raise ValueError(n)

  def try_all(count):
      for n in range(count):
          try:
              odd(n)
          except ValueError:
              pass

  def leaves(n):
      return 1 if n < 2 else leaves(n - 1) + leaves(n - 2)

  def raise_prices(orders):
      for order in orders:
          for line in order["lines"]:
              line.price += 1
`;
const manyFunctions = Array.from(
  { length: 3000 },
  (_, n) => `def f${n}(x):\n    y = [x, ${n}]\n    return y[0]\n`,
);

/** Each ends in a failure, so that sending and reading the recording counts too. */
const bodies = {
  calls: 'for n in range(1_000_000):\n    total = shop.tax(n)',
  exceptions: 'shop.try_all(500_000)',
  'new objects': 'lines = [shop.line_of(n) for n in range(200_000)]',
  recursion: 'total = shop.leaves(28)',
  'large values':
    'orders = [{"lines": [shop.Line(n, ["x" * 5000]) for n in range(100)]} for _ in range(1000)]\nshop.raise_prices(orders)',
  '3,000 functions': 'for function in many.ALL * 20:\n    total = function(1)',
  '200 long statements': 'total = sum(shop.tax(n) for n in range(5000))\n'.repeat(200),
};
const testOf = (body: string) =>
  `import many, shop\n\ndef test_it():\n${`${body}\nassert shop.tax(100) == 20`.replace(/^/gm, '    ')}`;

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!;
const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
const recordingOn = (python: string) => ({ record: pythonMinor(python) >= 12 ? 'auto' : 'always' });
const never = { record: 'never' };

const unpaused: Script['configure'] = (session) => session.setFilters({});

/** CPU times, since the noise of a wall time is larger than these figures. */
async function costOf(work: Work, attributes: object) {
  const options = `${work.checkout.env.PYTEST_ADDOPTS ?? ''} -p running_time`;
  const timed = { ...work, env: { PYTEST_ADDOPTS: options } };
  const { output, peak, adapterPeak, adapterTime } = await assertpoint(timed, {
    attributes,
    configure: unpaused,
  });
  const python = Number(/running time ([\d.]+)/.exec(output)![1]) * 1000;
  return { python, both: python + adapterTime * 1000, megabytes: (peak + adapterPeak) / 1024 };
}

/** From the request until the new frame's variables have come, in milliseconds. */
async function slowestStep(work: Work): Promise<number> {
  const times: number[] = [];
  await assertpoint(work, {
    attributes: recordingOn(work.python),
    async drive(session) {
      const stop = await session.stop();
      for (const command of ['stepBack', 'stepBack', 'reverseContinue', 'stepIn', 'next']) {
        const asked = now();
        await session.locals(await move(session, stop, command));
        times.push(now() - asked);
      }
      await session.resolve(stop, 'resume');
    },
  });
  return Math.max(...times) * 1000;
}

const hardTests: Workload = async (python) => {
  const many = `${manyFunctions.join('\n')}\nALL = [value for name, value in globals().items() if name[0] == "f"]`;
  const files = Object.values(bodies).map((body, index) => [`test_${index}.py`, testOf(body)]);
  const all = await warm(
    generated(python, { 'shop.py': shop, 'many.py': many, ...Object.fromEntries(files) }),
  );
  return async () => {
    const figures: Record<string, number> = {};
    for (const [index, name] of Object.keys(bodies).entries()) {
      const work = { ...all, tests: [`test_${index}.py`] };
      const [base, ours] = [await costOf(work, never), await costOf(work, recordingOn(python))];
      figures[`${name}, more CPU ms in Python`] = ours.python - base.python;
      figures[`${name}, with the adapter`] = ours.both - base.both;
      figures[`${name}, more MB in both`] = ours.megabytes - base.megabytes;
    }
    return {
      ...figures,
      'slowest step in the past, in ms': await slowestStep({ ...all, tests: ['test_0.py'] }),
    };
  };
};

/** Both run at once on one core, so a machine whose speed drifts slows them alike. */
const longTest: Workload = async (python) => {
  const source =
    'def test_it():\n    total = 0\n    for n in range(int(os.environ["COUNT"])):\n        total += n';
  const work = await warm({
    ...generated(python, { 'test_it.py': `import os\n\n${source}` }),
    env: { COUNT: '1' },
  });
  const long = { ...work, env: { COUNT: '50000000', PYTEST_ADDOPTS: '-p one_core' } };
  const seconds = (output: string) => Number(/CPU time ([\d.]+)/.exec(output)![1]);
  return async () => {
    const [base, ours] = await Promise.all([
      assertpoint(long, { attributes: never }),
      assertpoint(long, { attributes: recordingOn(python) }),
    ]);
    return {
      '100 million steps, CPU seconds without': seconds(base.output),
      'more CPU ms': (seconds(ours.output) - seconds(base.output)) * 1000,
      'more MB': (ours.peak - base.peak) / 1024,
    };
  };
};

/** The tests fail at their end, so that the recording arrives and its lines can be counted. */
async function linesIn({ python, tests, checkout }: Work): Promise<number> {
  const launch = {
    python,
    tests,
    cwd: checkout.project.root,
    env: checkout.env,
    args: ['-p', 'failing_end'],
  };
  let lines = 0;
  await recordedRun(launch, ({ history }) => (lines = history.recording.steps.length));
  return lines;
}

/** Each test of a seeded sample is debugged alone. */
const medianTests: Workload = async (python) => {
  const samples: [string, [Work, number][]][] = [];
  for (const suite of suites.filter(({ rewinding }) => rewinding)) {
    const prepared = await prepare(suite, pythonMinor(python));
    const sample: [Work, number][] = [];
    for (const test of sampleOf(suite, prepared, Number(process.env.ASSERTPOINT_TEST_SAMPLE ?? 7))) {
      const work = { ...prepared, tests: [test] };
      const lines = await linesIn(work);
      if (lines > 0) sample.push([work, lines]);
    }
    samples.push([suite.name, sample]);
  }
  return async () => {
    const figures: Record<string, number> = {};
    for (const [name, sample] of samples) {
      const added: number[] = [];
      for (const [work] of sample)
        added.push((await costOf(work, recordingOn(python))).python - (await costOf(work, never)).python);
      figures[`${name}, more CPU ms, median test`] = median(added);
      figures[`${name}, for the worst`] = Math.max(...added);
      figures[`${name}, µs a line`] = (1000 * sum(added)) / sum(sample.map(([, lines]) => lines));
    }
    return figures;
  };
};

const manyTests: Workload = async (python) => {
  const source = `
    import os, pytest, shop

    @pytest.mark.parametrize("n", range(int(os.environ["COUNT"])))
    def test_it(n):
        lines = [shop.Line(shop.tax(each), [str(n)]) for each in range(30)]
        assert n % 20
  `;
  const work = generated(python, { 'shop.py': shop, 'test_it.py': source });
  const peaks = async (count: number) => {
    const sized = { ...work, env: { COUNT: String(count) } };
    const run = (attributes: object) => assertpoint(sized, { attributes, configure: unpaused });
    const [base, ours] = [await run(never), await run({ record: 'always' })];
    return {
      [`Python's peak, ${count} tests`]: ours.peak / base.peak,
      [`the adapter's peak, ${count} tests`]: ours.adapterPeak / base.adapterPeak,
    };
  };
  return Promise.resolve(async () => ({ ...(await peaks(300)), ...(await peaks(3000)) }));
};

export const onRecording: Record<string, Workload> = {
  record: hardTests,
  'record-long': longTest,
  'record-median': medianTests,
  'record-memory': manyTests,
};
