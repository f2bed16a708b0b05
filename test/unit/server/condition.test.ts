import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkCondition } from '../../../src/server/condition';
import { askPython, loadingParser, py } from './support';

const conditions = [
  ...[
    'failed() and order.total > 100',
    'ValueError, KeyError',
    'KeyError,',
    '  x  ',
    'x  # why',
    'größe > 1',
  ],
  ...[
    '(y := x) > 1',
    'f(*a, k=1, *b, **c)',
    'lambda: 1',
    'a if b else c',
    '[x for x in y if x]',
    'f"{x!r:>{n}}"',
  ],
  ...[
    '(a and\n b)',
    'a and \\\n b',
    '"""a\nb"""',
    'print(x)',
    'match',
    'type(x) is int',
    'x[1:2, ...]',
    '0',
    '00',
  ],
  ...['0x10 + 1_000 + 0.5 + 01j', 'rb"a"', '(*a, b)', '[*a.b]', 'not x', 'None', 'print', 'type', 'exec'],
  ...[
    '',
    '# why',
    'x >',
    'x = 1',
    'x += 1',
    'x: int',
    'a; b',
    'a;',
    'a\nb',
    'a and\nb',
    'a b',
    'a) or (b',
    '(a',
  ],
  ...[
    'import os',
    'assert x',
    'pass',
    'if x: y',
    'print x',
    'x := 1',
    'await x',
    'yield',
    '*a',
    '*a, b',
    '(*a)',
  ],
  ...[
    'a <> b',
    '`a`',
    '0777',
    '1L',
    'ur"a"',
    'x as y',
    'f(k=1, a)',
    'f(**k, *a)',
    'a && b',
    '!a',
    '"a',
    'x == class',
  ],
  ...['x.if', 'a, for', 'async', 'a ? b : c', 'x === 1'],
];

const acceptedByPython = py`
  import json, sys

  def compiles(text):
      try: return bool(compile(text.strip(), "", "eval"))
      except SyntaxError: return False

  print(json.dumps([text for text in json.load(sys.stdin) if compiles(text)]))
`;

test('a condition is accepted exactly when Python compiles it as an expression', async () => {
  const parser = await loadingParser;
  const accepted = conditions.filter((condition) => checkCondition(parser, condition) === null);
  assert.deepEqual(accepted, askPython(acceptedByPython, conditions));
});

test('common slips get their remedy', async () => {
  const parser = await loadingParser;
  assert.match(checkCondition(parser, 'total = 1') ?? '', /use ==/);
  assert.match(checkCondition(parser, 'a && b') ?? '', /Write and/);
  assert.match(checkCondition(parser, 'a; b') ?? '', /one expression/);
});
