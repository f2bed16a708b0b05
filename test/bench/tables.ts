// How long it takes to find the cells in which two large arrays or frames differ.
import { ensureOwnPython } from '../suites/environments';
import type { Session } from '../support/session';
import { assertpoint, plain } from './runners';
import { generated, minorOf, warm, type Workload } from './workload';

// A guard describes the failure before the `finally` runs.
const source = `
  import time
  import numpy as np, pandas as pd, pytest

  cells = np.random.default_rng(0).random(1_000_000)
  frame = lambda cells, columns: pd.DataFrame(cells.reshape(-1, columns))
  cases = {
      "array": lambda: (np.testing.assert_allclose, cells + 1, cells),
      "frame of 10 columns": lambda: (pd.testing.assert_frame_equal, frame(cells + 1, 10), frame(cells, 10)),
      "frame of 1,000 columns": lambda: (pd.testing.assert_frame_equal, frame(cells + 1, 1000), frame(cells, 1000)),
  }

  @pytest.mark.parametrize("name", cases)
  def test_it(name):
      check, got, want = cases[name]()
      started = time.process_time()
      try:
          check(got, want)
      finally:
          print(f"\\ntook {time.process_time() - started} for {name}")
`;

export const tables: Workload = async (base) => {
  const minor = minorOf(base);
  const needs = ['pytest==9.2.0', minor < 11 ? 'pandas==2.3.3' : 'pandas==3.1.2'];
  const python = await ensureOwnPython('tables', needs, minor);
  const work = await warm({
    ...generated(python, { 'test_it.py': source }),
    env: { PYTEST_ADDOPTS: '-s --tb=no' },
  });
  const times = ({ output }: { output: string }) => [...output.matchAll(/^took (\S+) for (.*)/gm)];
  const configure = (session: Session) => session.setFilters({});
  const drive = async (session: Session) => {
    for (let count = 0; count < 3; count++) {
      const { comparison } = (await session.next('assertpoint/failure')).body;
      if (comparison?.trees?.left.table?.differing !== 1_000_000)
        throw new Error('A failure came without its table.');
    }
  };
  return async () => {
    const [theirs, ours] = [times(await plain(work)), times(await assertpoint(work, { configure, drive }))];
    return Object.fromEntries(
      ours.map(([, seconds, name], index) => [
        `${name}, more ms of CPU`,
        (Number(seconds) - Number(theirs[index]![1])) * 1000,
      ]),
    );
  };
};
