// The window's spare Python serves Run and Debug in turn.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { afterEach, test } from 'node:test';
import { WatchedEnvironment } from '../support/spares';
import { nextPause, project, start } from './support/testing';
import { configure, eventually, read, tidy } from './support/workspace';

afterEach(tidy);

test('Run and Debug take the spare that the other has left, and a change of settings ends it', async () => {
  const environment = new WatchedEnvironment();
  await configure({ python: environment.python });
  const source = 'import os\ndef test_pid():\n    open("pid", "w").write(str(os.getpid()))';
  await project({ 'test_pid.py': source }, 'test_pid');
  await start('runProfile', ['test_pid']);
  for (const profile of ['debugProfile', 'debugProfile', 'runProfile'] as const) {
    const spare = await environment.nextSpare();
    const { verdicts, output } = await start(profile, ['test_pid']);
    assert.deepEqual([verdicts, Number(read('pid'))], [{ test_pid: 'passed' }, spare], profile);
    assert.match(output['']!, /1 passed/);
  }
  const last = await environment.nextSpare();
  await configure({ failFast: true });
  await eventually(() => assert.throws(() => process.kill(last, 0)));
});

test('when the adapter dies, its session and the spare that it has borrowed end', async () => {
  const environment = new WatchedEnvironment();
  await configure({ python: environment.python });
  await project({ 'test_red.py': 'def test_red():\n    assert False' }, 'test_red');
  await start('runProfile', ['test_red']);
  const spare = await environment.nextSpare();
  const [paused, ended] = [nextPause(), start('debugProfile', ['test_red'])];
  assert.equal((await paused).origin.pid, spare);
  const rows = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' });
  const [, adapter] = new RegExp(`^ *(\\d+) +${process.pid} .*cli\\.js dap$`, 'm').exec(rows)!;
  process.kill(Number(adapter), 'SIGKILL');
  assert.ok((await ended).ended);
  await eventually(() => assert.throws(() => process.kill(spare, 0)));
});
