// What only Windows has: code pages, job objects, drive letters and the embeddable Python.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { lifeline } from '../support/machine';
import { Project } from '../support/project';
import { debug, Session } from '../support/session';

test("a test's children keep their code page, and its own output arrives whole", async (t) => {
  const source = `
    import multiprocessing, os, subprocess, sys

    def test_it():
        assert "PYTHONIOENCODING" not in os.environ
        assert subprocess.check_output([sys.executable, "-c", "print('é')"], text=True) == "é\\n"
        print("цена")
        worker = multiprocessing.Process(target=print, args=("价格",))
        worker.start()
        worker.join()
        assert worker.exitcode == 0
  `;
  const session = await debug(t, { 'test_it.py': source }, { args: ['-s'] });
  assert.equal(await session.end(), 0, session.output);
  assert.match(session.output, /цена[^]*价格/);
});

const starting = (child: string, flags: string, ending: string) => ({
  'main.py': `
    import subprocess, sys
    child = subprocess.Popen([sys.executable, "-c", "${child}"], stdout=subprocess.PIPE, creationflags=${flags})
    child.stdout.readline()
    ${ending}
  `,
});

test('Stop needs no taskkill, and ends a detached child and the orphan that it leaves', async (t) => {
  const { hold, ended } = await lifeline(t);
  const files = {
    ...starting(
      "import subprocess, sys; subprocess.Popen([sys.executable, 'held.py'], stdout=1)",
      'subprocess.DETACHED_PROCESS',
      'child.wait(); assert False',
    ),
    'held.py': `${hold}; print(flush=True); line.recv(1)`,
  };
  const session = await debug(t, files, { program: 'main.py', env: { PATH: '' } });
  await session.stop();
  await session.request('terminate');
  assert.equal(await session.end(), 2);
  await ended;
});

test('an orderly end takes an ordinary child with it, and leaves a daemon', async (t) => {
  for (const flags of ['0', 'subprocess.DETACHED_PROCESS']) {
    const { hold, connected, ended } = await lifeline(t);
    const child = `${hold}; print(flush=True); line.send(line.recv(1))`;
    const session = await debug(t, starting(child, flags, ''), { program: 'main.py' });
    assert.equal(await session.end(), 0);
    if (flags !== '0') {
      const line = await connected;
      line.write('!');
      assert.equal(String(await Promise.race([once(line, 'data'), ended])), '!');
    }
    await ended;
  }
});

test('a worker that psutil has ended has not failed', async (t) => {
  const source = `
    import multiprocessing, psutil, time
    def test_it():
        worker = multiprocessing.Process(target=time.sleep, args=(60,))
        worker.start()
        psutil.Process(worker.pid).terminate()
        worker.join()
  `;
  assert.equal(await (await debug(t, { 'test_it.py': source })).end(), 0);
});

test('a folder that was opened in another case keeps its spelling, and its breakpoints', async (t) => {
  const project = new Project(
    { 'test_it.py': 'def test_it():\r\n    total = 2\r\n    assert total == 3' },
    'Shop',
  );
  Object.assign(project, {
    root: project.root.replace(/^./, (drive) => drive.toLowerCase()).replace(/Shop$/, 'shop'),
  });
  const session = await new Session(t, project).launch({ tests: [project.path('test_it.py')] }, (client) =>
    client.setBreakpoints('test_it.py', { at: 'total = 2' }),
  );
  const stops = await session.runThrough();
  assert.deepEqual(
    stops.map(({ at }) => at),
    ['total = 2', 'assert total == 3'],
  );
  assert.equal(stops[1]?.failure.statement?.path, project.path('test_it.py'));
});

const embedded = process.env.ASSERTPOINT_TEST_EMBEDDED_PYTHON;
const skip = !embedded && 'only the set-up for Wine has an embeddable Python';

for (const framework of ['pytest', 'unittest']) {
  test(`${framework} on the embeddable Python, whose library is zipped bytecode`, { skip }, async (t) => {
    const source = `
      import concurrent.futures, unittest

      class Case(unittest.TestCase):
          def test_green(self):
              with concurrent.futures.ThreadPoolExecutor() as executor, self.assertRaises(ValueError):
                  executor.submit(int, "x").result()

          def test_red(self):
              total = 2
              self.assertEqual(total, 3)
    `;
    const session = await debug(t, { 'test_it.py': source }, { python: embedded, framework });
    const stop = await session.stop();
    assert.deepEqual([stop.at, stop.failure.live], ['self.assertEqual(total, 3)', true]);
    assert.equal(await session.evaluate(stop, 'total'), '2');
    await session.resolve(stop, 'resume');
    assert.equal(await session.end(), 1);
    assert.deepEqual(session.outcomes, { test_green: 'passed', test_red: 'failed' });
    assert.equal(session.output.match(/Assertpoint cannot follow/g)?.length, 1, session.output);
  });
}
