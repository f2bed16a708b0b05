// Speaks the real protocol to the built server.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { test, type TestContext } from 'node:test';
import { pathToFileURL } from 'node:url';
import * as lsp from 'vscode-languageserver/node';
import type { ServerRequests } from '../../../src/protocol/lsp';
import { applyEdits, makeProject, py, root, targetOf } from './support';

async function startServer(context: TestContext, transport: '--stdio' | '--node-ipc') {
  const child = fork(join(root, 'dist/server.js'), [transport], {
    execArgv: [],
    stdio: ['pipe', 'pipe', 'inherit', 'ipc'],
  });
  assert.ok(child.stdout && child.stdin);
  const connection =
    transport === '--stdio'
      ? lsp.createMessageConnection(child.stdout, child.stdin)
      : lsp.createMessageConnection(new lsp.IPCMessageReader(child), new lsp.IPCMessageWriter(child));
  const exited = once(child, 'exit').finally(() => connection.dispose());
  context.after(() => child.kill());
  connection.listen();
  await connection.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
  await connection.sendNotification('initialized', {});
  return {
    connection,
    exited,
    ask: <Method extends keyof ServerRequests>(method: Method, params: ServerRequests[Method]['params']) =>
      connection.sendRequest<ServerRequests[Method]['result']>(method, params),
    open: (uri: string, text: string) =>
      connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri, languageId: 'python', version: 1, text },
      }),
    nextDiagnostics: () =>
      new Promise<lsp.Diagnostic[]>((resolve) => {
        connection.onNotification(lsp.PublishDiagnosticsNotification.type, ({ diagnostics }) =>
          resolve(diagnostics),
        );
      }),
    actionsAt: (uri: string, line: number, character: number, options: Partial<lsp.CodeActionContext> = {}) =>
      connection.sendRequest<lsp.CodeAction[]>('textDocument/codeAction', {
        textDocument: { uri },
        range: lsp.Range.create(line, character, line, character),
        context: { diagnostics: [], ...options },
      }),
  };
}

const automatic = { triggerKind: lsp.CodeActionTriggerKind.Automatic };
const titles = (actions: lsp.CodeAction[]) => actions.map(({ title }) => title);

for (const transport of ['--stdio', '--node-ipc'] as const) {
  test(`requests read a file from disk, then as the editor has it (${transport})`, async (context) => {
    const { ask, open, connection, exited } = await startServer(context, transport);
    const folder = makeProject(context, { 'é 1/test_it.py': '\uFEFFdef test_saved(): assert 1\n' });
    const uri = pathToFileURL(join(folder, 'é 1/test_it.py')).href;
    const assertion = lsp.Range.create(0, 18, 0, 26);

    assert.deepEqual(await ask('assertpoint/tests', { uri }), [
      { names: ['test_saved'], kind: 'function', range: lsp.Range.create(0, 0, 0, 26), xfail: false },
    ]);
    assert.deepEqual(await ask('assertpoint/assertions', { uri }), [assertion]);
    assert.deepEqual(
      await ask('assertpoint/assertionAt', { uri, position: { line: 0, character: 0 } }),
      assertion,
    );
    assert.equal(await ask('assertpoint/checkCondition', { condition: 'A, B' }), null);

    const unsaved = 'def test_it(): assert 0\n';
    await open(uri.replace('%C3%A9', '%c3%a9'), unsaved);
    const mark = await ask('assertpoint/markXfail', { uri, target: targetOf(), reason: 'why' });
    assert.ok(mark.status === 'ready');
    const marked = applyEdits(unsaved, mark.edits);
    assert.equal(marked, `import pytest\n\n\n@pytest.mark.xfail(reason="why", strict=True)\n${unsaved}`);
    await open(uri, marked);
    const removal = await ask('assertpoint/removeXfail', { uri, target: targetOf() });
    assert.ok(removal.status === 'ready');
    assert.equal(applyEdits(marked, removal.edits), unsaved);

    const gone = { uri: pathToFileURL(join(folder, 'gone.py')).href, target: targetOf() };
    await assert.rejects(ask('assertpoint/tests', gone), /Cannot read .*gone\.py/);
    assert.equal((await ask('assertpoint/removeXfail', gone)).status, 'impossible');

    await connection.sendRequest('shutdown');
    await connection.sendNotification('exit');
    assert.deepEqual(await exited, [0, null]);
  });
}

test('a warning comes with its fix, and goes when the fix is applied', async (context) => {
  const { open, nextDiagnostics, actionsAt, connection } = await startServer(context, '--stdio');
  const uri = 'untitled:one';
  const [[warning]] = await Promise.all([nextDiagnostics(), open(uri, 'assert ("🐛" in x, "msg")\n')]);
  assert.equal(warning?.code, 'assert-tuple');
  assert.deepEqual(warning.range, lsp.Range.create(0, 7, 0, 25));

  const [fix, ...others] = await actionsAt(uri, 0, 0, automatic);
  assert.deepEqual(others, []);
  const contentChanges = fix?.edit?.changes?.[uri]?.map(({ range, newText }) => ({ range, text: newText }));
  const change = { textDocument: { uri, version: 2 }, contentChanges };
  const [left] = await Promise.all([
    nextDiagnostics(),
    connection.sendNotification('textDocument/didChange', change),
  ]);
  assert.deepEqual(left, []);
});

test('code actions break on an assert and remove a marker, with no light bulb in the body', async (context) => {
  const { open, actionsAt } = await startServer(context, '--stdio');
  const uri = 'untitled:one';
  const text = py`
    import pytest

    @pytest.mark.parametrize("a", [
        pytest.param(1, marks=pytest.mark.xfail),
        pytest.param(2, marks=pytest.mark.xfail),
    ])
    def test_it(a):
        assert a
  `;
  await open(uri, text);

  assert.deepEqual(await actionsAt(uri, 7, 4, automatic), []);
  assert.deepEqual(await actionsAt(uri, 7, 4, { only: ['quickfix'] }), []);
  assert.deepEqual(await actionsAt(uri, 0, 0), []);
  const actions = await actionsAt(uri, 7, 12);
  assert.deepEqual(titles(actions), [
    'Remove xfail',
    'Break When This Assert Fails',
    'Break When This Assert Fails and…',
    'Never Break on This Assert',
  ]);
  assert.deepEqual(actions[3]?.command?.command, 'assertpoint.neverBreak');
  assert.deepEqual(actions[3]?.command?.arguments, [{ uri, lineNumber: 8 }]);

  const afterRemovalAt = async (line: number) =>
    applyEdits(text, (await actionsAt(uri, line, 0, automatic))[0]?.edit?.changes?.[uri] ?? []);
  assert.match(await afterRemovalAt(4), /xfail\),\n {4}2,\n\]/);
  assert.match(await afterRemovalAt(6), /\[\n {4}1,\n {4}2,\n\]/);
});
