// What can be checked of Windows and macOS from any system.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { test } from 'node:test';
import { findInterpreter } from '../../../src/runner/environment/interpreter';
import { respell } from '../../../src/runner/channel/pathAlias';
import { descendantsOf, parseParentage, startOf } from '../../../src/runner/process/processTree';
import { describeExit } from '../../../src/runner/process/exits';
import { cacheFolderFor } from '../../../src/runner/environment/cacheFolder';
import { withVariables } from '../../../src/runner/environment/variables';
import { Project } from '../../support/project';

test('on Windows, variables that differ in case are one', () => {
  const merge = (platform: NodeJS.Platform) =>
    withVariables({ Path: 'a', Temp: 'b' }, { PATH: 'c', TEMP: null }, platform);
  assert.deepEqual(merge('win32'), { PATH: 'c' });
  assert.deepEqual(merge('darwin'), { Path: 'a', Temp: 'b', PATH: 'c' });
});

test('the cache is where each system keeps caches', () => {
  assert.equal(
    cacheFolderFor({ LOCALAPPDATA: 'C:\\Local' }, 'win32', 'C:\\Me'),
    'C:\\Local\\assertpoint\\Cache',
  );
  assert.equal(cacheFolderFor({}, 'darwin', '/Users/me'), '/Users/me/Library/Caches/assertpoint');
  assert.equal(cacheFolderFor({ XDG_CACHE_HOME: '/cache' }, 'linux', '/home/me'), '/cache/assertpoint');
});

test('a Windows virtual environment is found', () => {
  const project = new Project({ '.venv/Scripts/python.exe': '' });
  chmodSync(project.path('.venv/Scripts/python.exe'), 0o755);
  assert.equal(findInterpreter(undefined, [project.root], {}), project.path('.venv/Scripts/python.exe'));
});

test('a path takes the spelling of the folder that was opened', () => {
  assert.equal(respell('C:\\Shop\\test_a.py', 'c:\\shop', 'c:\\shop', 'win32'), 'c:\\shop\\test_a.py');
  assert.equal(respell('C:\\Shopping\\a.py', 'c:\\shop', 'd:\\link', 'win32'), 'C:\\Shopping\\a.py');
  assert.equal(respell('/private/tmp/a.py', '/private/tmp', '/tmp', 'darwin'), '/tmp/a.py');
  assert.equal(respell('/Users/Me/shop/a.py', '/users/me/Shop', '/link', 'darwin'), '/link/a.py');
  assert.equal(respell('/Shop/a.py', '/shop', '/link', 'linux'), '/Shop/a.py');
});

test('a tree is read from the output of ps, and holds no stranger', () => {
  const parentage = parseParentage('    1     0\n  410   400\n  400     1\n  420   410\n  500     1\n');
  assert.deepEqual(descendantsOf(400, parentage), [410, 420]);
});

test('ps tells a process from one that has ended, as /proc does', async () => {
  const { pid } = spawnSync(process.execPath, ['--version']);
  for (const platform of new Set([process.platform, 'darwin' as const])) {
    const start = await startOf(process.pid, platform);
    assert.match(start ?? '', /\d/);
    assert.equal(await startOf(process.pid, platform), start);
    assert.equal(await startOf(pid, platform), undefined);
  }
});

test('a crash on Windows is told by its status', () => {
  assert.deepEqual([3221225477, 3].map(describeExit), [
    'crashed with status 0xC0000005',
    'exited with code 3',
  ]);
});

test('a batch file is refused as an interpreter, with the remedy', () => {
  assert.throws(() => findInterpreter('C:\\shims\\python.BAT', ['.'], {}), /batch file. Name the python.exe/);
});
