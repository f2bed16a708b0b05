import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { TestContext } from 'node:test';
import type { TextEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { XfailTarget } from '../../../src/protocol/failure';
import { PythonParser } from '../../../src/python/parser';

export const root = resolve(__dirname, '../../..');
export const wasmDirectory = join(root, 'node_modules/@vscode/tree-sitter-wasm/wasm');
const interpreter = join(root, '.cache/venv', process.platform === 'win32' ? 'Scripts/python' : 'bin/python');

export const loadingParser = PythonParser.load(wasmDirectory);

/** Python source from an indented template, in which backslashes stay as they are. */
export function py(strings: TemplateStringsArray, ...values: string[]): string {
  const text = String.raw(strings, ...values).replace(/^\n| +$/g, '');
  const indent = /^ */.exec(text)?.[0] ?? '';
  return text.replace(new RegExp(`^${indent}`, 'gm'), '');
}

export function applyEdits(text: string, edits: TextEdit[]): string {
  return TextDocument.applyEdits(TextDocument.create('', 'python', 0, text), edits);
}

export function targetOf(changes: Partial<XfailTarget> = {}): XfailTarget {
  return { style: 'pytest', path: 'test_it.py', names: ['test_it'], ...changes };
}

/** The `case` of a target: each row is the argument names, the case's index and the number of rows. */
export function caseOf(...rows: [string, number, number][]): XfailTarget['case'] {
  return {
    id: 'id',
    marks: rows.map(([names, index, count]) => ({ names: names.split(','), index, count })),
  };
}

export function makeProject(context: TestContext, files: Record<string, string | Buffer>): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'assertpoint-server-')));
  context.after(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function runPython(args: string[], options: { cwd?: string; input?: string } = {}) {
  const env = { ...process.env, PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1', PYTHONUTF8: '1' };
  const result = spawnSync(interpreter, ['-B', ...args], { ...options, env, encoding: 'utf8' });
  assert.ifError(result.error);
  return result;
}

/** Runs a script that reads JSON and prints JSON. */
export function askPython(script: string, input: unknown): unknown {
  const { status, stdout, stderr } = runPython(['-W', 'ignore', '-c', script], {
    input: JSON.stringify(input),
  });
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

/** What real pytest makes of a folder: for each file, its progress letters, such as `.xF`. */
export function pytestOutcomes(cwd: string): Record<string, string> {
  const options = ['-p', 'asyncio', '-o', 'console_output_style=classic', '--tb=short'];
  const { status, stdout, stderr } = runPython(['-m', 'pytest', ...options], { cwd });
  assert.ok(status === 0 || status === 1, stdout + stderr);
  const lines = [...stdout.matchAll(/^(\S+\.py) ([.xXFEs]+)\s*$/gm)];
  return Object.fromEntries(lines.map(([, file, letters]) => [file, letters]));
}
