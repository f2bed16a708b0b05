// What the relay costs, beside plain pytest through the same launcher.
import { Isolated } from '../remote/support/isolation';
import { assertpoint, plain, type Work } from './runners';
import { generated, inTurn, warm, type Workload } from './workload';
import { published, itertools } from './published';

function isolate(work: Work): Work {
  const { checkout, python } = work;
  const env = { ...checkout.env, ...work.env, PYTHONPATH: 'src:.:/mnt/lib' };
  const { side, launcher } = new Isolated(checkout.project.root, { python });
  side.copyFrom(`${__dirname}/../suites`, 'lib');
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  return { ...work, env, python: 'python', launcher: [...launcher, 'env', ...variables] };
}

export const throughLauncher: Workload = async (python) => {
  const suite = await warm(isolate(await published(itertools, python)));
  const small = await warm(isolate(generated(python, { 'test_it.py': 'def test_it(): pass' })));
  return async (round) => {
    const pair = (work: Work) =>
      inTurn(
        round,
        () => plain(work),
        () => assertpoint(work),
      );
    const [[base, ours], [smallBase, smallOurs]] = [await pair(suite), await pair(small)];
    return {
      'plain, in seconds': base.seconds,
      Debug: ours.seconds / base.seconds,
      'a second start, more ms': (smallOurs.seconds - smallBase.seconds) * 1000,
    };
  };
};
