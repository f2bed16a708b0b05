import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { afterEach, test } from 'node:test';
import * as vscode from 'vscode';
import { item, next, nextPause, outline, project, start } from './support/testing';
import { append, eventually, open, pressUntil, read, tidy, write } from './support/workspace';

afterEach(tidy);

/** Only the one that this extension host started. */
async function killLanguageServer(): Promise<void> {
  const pid = await eventually(() => {
    const server = execFileSync('ps', ['-A', '-ww', '-o', 'ppid=,pid=,args='], { encoding: 'utf8' })
      .split('\n')
      .map((line) => line.trim().split(/\s+/))
      .find(([ppid, , ...args]) => Number(ppid) === process.pid && /dist\/server\.js/.test(args.join(' ')));
    assert.ok(server, 'The language server is not running.');
    return Number(server[1]);
  });
  process.kill(pid, 'SIGKILL');
}

test('a marker that is due is written though the language server dies in a pause', async () => {
  await project(
    { 'test_due.py': 'def test_due():\n    assert 1 == 2\n\ndef test_later():\n    assert 3 == 4' },
    'test_due',
  );
  await open('test_due.py');
  const first = nextPause();
  const finished = start('debugProfile', ['test_due.py']);
  await first;
  const second = nextPause();
  let marked = false;
  void vscode.commands.executeCommand('assertpoint.xfail').then(() => (marked = true));
  await pressUntil('workbench.action.acceptSelectedQuickOpenItem', () => assert.ok(marked));
  await second;

  await killLanguageServer();
  await vscode.commands.executeCommand('assertpoint.resume');
  const verdicts = { test_due: 'skipped', test_later: 'failed' };
  assert.deepEqual((await finished).verdicts, verdicts);
  await eventually(() => assert.match(read('test_due.py'), /@pytest\.mark\.xfail\(.*\)\ndef test_due/s));
  assert.deepEqual((await start('runProfile', ['test_due.py'])).verdicts, verdicts);
});

test('a run outlives the language server, and tests show as they are typed again afterwards', async () => {
  await project(
    {
      'test_waits.py': `
        import os, time

        def test_before(): pass

        def test_waits():
            while not os.path.exists("go"):
                time.sleep(0.02)`,
    },
    'test_waits',
  );
  const editor = await open('test_waits.py');
  const waiting = next('assertpoint/started', ({ test }) => test.id.endsWith('::test_waits'));
  const finished = start('runProfile', ['test_waits.py']);
  await waiting;
  await killLanguageServer();
  write({ go: '' });
  assert.deepEqual((await finished).verdicts, { test_before: 'passed', test_waits: 'passed' });

  await append(editor, 'def test_typed(): pass\n');
  await eventually(() => assert.ok(outline(item('test_waits.py')).includes('test_typed')));
  await editor.document.save();
  assert.deepEqual((await start('runProfile', ['test_typed'])).verdicts, { test_typed: 'passed' });
});
