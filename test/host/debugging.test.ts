import assert from 'node:assert/strict';
import { afterEach, test } from 'node:test';
import * as vscode from 'vscode';
import { next, nextPause, project, recorded, start, textsOf } from './support/testing';
import { append, configure, eventually, folder, open, read, tidy, uriOf } from './support/workspace';

afterEach(tidy);

const { executeCommand } = vscode.commands;

test('the commands act on the pause, and the Testing view lists each failed assert', async () => {
  await project({ 'test_twice.py': 'def test_twice():\n    assert 1 == 2\n    assert 3 == 4' }, 'test_twice');
  const finished = start('debugProfile', ['test_twice']);
  assert.equal((await nextPause()).statement?.line, 2);
  const second = nextPause();
  await executeCommand('assertpoint.skip');
  assert.equal((await second).statement?.line, 3);
  await executeCommand('assertpoint.resume');
  const { verdicts, messages } = await finished;
  assert.deepEqual(verdicts, { test_twice: 'failed' });
  assert.deepEqual(
    messages.test_twice?.map(({ location }) => location?.range.start.line),
    [1, 2],
  );
});

test('the stop that follows a refused step is no new failure, and leaves the editor where it is', async (t) => {
  await configure({ record: 'never' });
  await project({ 'test_red.py': 'def test_red():\n    assert False', 'notes.py': '' }, 'test_red');
  const events: string[] = [];
  const tracker = vscode.debug.registerDebugAdapterTrackerFactory('assertpoint', {
    createDebugAdapterTracker: () => ({
      onDidSendMessage: ({ event, command }: { event?: string; command?: string }) =>
        void events.push(event ?? command ?? ''),
    }),
  });
  t.after(() => tracker.dispose());
  const finished = start('debugProfile', ['test_red']);
  await nextPause();
  const shownFile = () => vscode.window.activeTextEditor?.document.uri.path;
  await eventually(() => assert.equal(shownFile(), uriOf('test_red.py').path));
  await eventually(() => assert.ok(vscode.debug.activeStackItem instanceof vscode.DebugStackFrame));
  await open('notes.py');

  const { session, threadId } = vscode.debug.activeStackItem!;
  events.length = 0;
  await assert.rejects(async () => session.customRequest('stepBack', { threadId }), /Nothing was recorded/);
  await eventually(() => assert.ok(events.includes('stopped') && events.includes('stackTrace')));
  await session.customRequest('threads');
  assert.deepEqual([shownFile(), events.includes('assertpoint/failure')], [uriOf('notes.py').path, false]);
  await executeCommand('assertpoint.resume');
  const { verdicts, messages } = await finished;
  assert.deepEqual([verdicts, messages.test_red?.length], [{ test_red: 'failed' }, 1]);
});

test('a change of settings reaches a live session, except where its configuration says otherwise', async () => {
  await project(
    {
      'test_live.py': `
        def test_first(): assert False
        def test_assertion(): assert False
        def test_error(): raise KeyError`,
    },
    'test_first',
  );
  let pause = nextPause();
  await vscode.debug.startDebugging(folder, {
    type: 'assertpoint',
    request: 'launch',
    name: 'Live',
    tests: ['${workspaceFolder}/test_live.py'],
    pauseOn: { error: true },
  });
  await pause;
  await configure({ pauseOn: { assertion: false, error: false } });
  pause = nextPause();
  await executeCommand('assertpoint.resume');
  assert.equal((await pause).exception.type, 'KeyError');
  await executeCommand('assertpoint.skipTest');
  await eventually(() => assert.ok(recorded.at(-1)?.ended));
  assert.deepEqual(recorded.at(-1)?.verdicts, {
    test_first: 'failed',
    test_assertion: 'failed',
    test_error: 'skipped',
  });
});

test('F5 without a launch.json saves and debugs the open test file', async () => {
  await project(
    { 'test_open.py': 'def test_open():\n    pass', 'test_shut.py': 'def test_shut(): pass' },
    'test_open',
  );
  await append(await open('test_open.py'), '    assert "unsaved" == "saved"\n');
  const pause = nextPause();
  await executeCommand('workbench.action.debug.start');
  assert.equal((await pause).statement?.line, 3);
  await executeCommand('workbench.action.debug.continue');
  await eventually(() => assert.ok(recorded.at(-1)?.ended));
  assert.deepEqual(recorded.at(-1)?.verdicts, { test_open: 'failed' });
  assert.match(textsOf(recorded.at(-1)?.messages.test_open).join(), /unsaved/);
});

test('F5 runs a file without tests as a script, in a terminal', async () => {
  await project(
    {
      'script.py': 'import sys\nprint(__name__, sys.stdin.isatty(), file=open("ran", "w"), flush=True)',
      'test_unused.py': 'def test_unused(): pass',
    },
    'test_unused',
  );
  await open('script.py');
  const environment = next('assertpoint/environment');
  await executeCommand('workbench.action.debug.start');
  assert.equal((await environment).framework, 'program');
  await eventually(() => assert.equal(read('ran'), '__main__ True\n'));
  await eventually(() => assert.equal(vscode.debug.activeDebugSession, undefined));
  for (const terminal of vscode.window.terminals) terminal.dispose();
});

test("a command on any line of an assert replaces that assert's breakpoint, and decides the pause", async () => {
  await project(
    {
      'test_breaks.py': `
        import pytest

        def test_never():
            assert [1] == [
                2,
            ]

        def test_block():
            with pytest.raises(KeyError):
                assert False`,
    },
    'test_never',
  );
  const uri = uriOf('test_breaks.py');
  const breakpoints = () =>
    (vscode.debug.breakpoints as vscode.SourceBreakpoint[])
      .map(({ location, condition }) => `${location.range.start.line + 1}: ${condition}`)
      .sort();
  const editor = await open('test_breaks.py');
  vscode.debug.addBreakpoints([
    new vscode.SourceBreakpoint(new vscode.Location(uri, new vscode.Position(5, 0)), true, 'failed()'),
  ]);
  editor.selection = new vscode.Selection(4, 0, 4, 0);
  await executeCommand('assertpoint.neverBreak', uri);
  await executeCommand('assertpoint.breakWhenFails', { uri: uri.toString(), lineNumber: 10 });
  await executeCommand('assertpoint.neverBreak', { uri, lineNumber: 9 });
  await executeCommand('assertpoint.neverBreak', { uri, lineNumber: 1 });
  // The window echoes each change, so a breakpoint that was removed at once is listed again for a moment.
  await eventually(() =>
    assert.deepEqual(breakpoints(), ['10: failed()', '4: failed() and False', '9: failed() and False']),
  );

  const finished = start('debugProfile', ['test_breaks.py']);
  assert.equal((await nextPause()).statement?.line, 10);
  await executeCommand('assertpoint.resume');
  assert.deepEqual((await finished).verdicts, { test_never: 'failed', test_block: 'failed' });
});
