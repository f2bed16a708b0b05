// The Python runtime's messages have the types of src/protocol, and its state has owners.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { pythonTypes, stubFile } from '../../../scripts/build/pythonTypes.mjs';
import { Project, repository } from '../../support/project';

const runtime = path.join(repository, 'src/runtime');

test('protocol.pyi is up to date', () => {
  assert.ok(readFileSync(stubFile, 'utf8') === pythonTypes(), 'Run `node scripts/pythonTypes.mjs`.');
});

test('mypy refuses a misspelt field of a message, in each way of using one', () => {
  const project = new Project({
    'planted.py': `
      from _assertpoint.base import settings
      from _assertpoint.base.messaging.channel import channel

      def right() -> bool:
          channel.send({"type": "notice", "message": settings.options["cwd"]})
          return channel.request({"type": "turn", "failureId": "1"}).get("action") == "retry"

      def wrong() -> None:
          channel.send({"type": "notice", "mesage": "text"})  # refused
          channel.send({"type": "started", "test": {"id": "a", "path": "b", "name": []}})  # refused
          channel.request({"type": "turn", "failureID": "1"})  # refused
          print(channel.request({"type": "breakpoint"})["atached"])  # refused
          print(channel.request({"type": "turn", "failureId": "1"}).get("acton") == "retry")  # refused
          print(settings.options["justMycode"])  # refused
    `,
  });
  const mypy = ['-m', 'mypy', '--cache-dir', project.path('cache'), project.path('planted.py')];
  const { stdout } = spawnSync(path.join(repository, '.cache/venv/bin/python'), mypy, {
    cwd: repository,
    env: { ...process.env, MYPYPATH: runtime },
    encoding: 'utf8',
  });
  const refused = [...stdout.matchAll(/planted\.py:(\d+): error/g)].map(([, line]) => Number(line));
  const lines = project.read('planted.py').split('\n');
  const expected = lines.flatMap((line, index) => (line.endsWith('# refused') ? [index + 1] : []));
  assert.deepEqual([...new Set(refused)], expected, stdout);
});

test('no module of the runtime assigns to a variable of another', () => {
  const files = readdirSync(runtime, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.py'),
  );
  const assignments = files.flatMap((file) => {
    const source = readFileSync(path.join(runtime, file), 'utf8');
    const imports = [...source.matchAll(/^from (_assertpoint[\w.]*) import ([\w, ]+)$/gm)];
    const modules = imports.flatMap(([, from, names]) =>
      names!.split(', ').flatMap((each) => {
        const [name, alias = name] = each.split(' as ');
        return files.includes(path.join(...from!.split('.'), `${name}.py`)) ? [alias] : [];
      }),
    );
    const pattern = new RegExp(
      `(?<![\\w.]|: )(${['\\0', ...modules].join('|')})\\.\\w+(, [\\w.]+)* [|+-]?= `,
      'g',
    );
    return [...source.matchAll(pattern)].map(([text]) => `${file}: ${text}`);
  });
  assert.deepEqual(assignments, []);
});
