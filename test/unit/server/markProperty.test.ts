// However a file was saved and whatever the reason says, real Python sees only the marker and its import.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { writeXfailMarks } from '../../../src/server/xfail/writeMarks';
import { askPython, caseOf, makeProject, py, targetOf, wasmDirectory } from './support';

const encodings = [
  { codec: 'utf8', opening: '', letter: 'é𠀀' },
  { codec: 'utf8', opening: '\uFEFF', letter: '試' },
  { codec: 'utf8', opening: '\uFEFF# coding: utf-8\n', letter: 'ß' },
  { codec: 'latin1', opening: '#!/usr/bin/env python\n# vim: set fileencoding=latin-1 :\n', letter: 'é' },
  { codec: 'shiftjis', opening: '# -*- coding: shift_jis -*-\n', letter: '表' },
  { codec: 'ascii', opening: '\n# coding=ascii\n', letter: 'a' },
];
const awkward = [
  '"',
  "'",
  '"""',
  '\\',
  '\n',
  '\r',
  '\0',
  '\f',
  '\u2028',
  '\ud800',
  '{x}',
  '$&',
  '#',
  '\uFEFF',
];

const samples = fc.record({
  encoding: fc.constantFrom(...encodings),
  lineBreak: fc.constantFrom('\n', '\r\n', '\r'),
  indent: fc.constantFrom('    ', '  ', '\t'),
  formFeed: fc.constantFrom('', '\f', '\f\n'),
  head: fc.subarray([
    '# Licence.\n\n',
    '"""Two\nlines."""\n',
    'from __future__ import annotations\n',
    'import os; x = 1  # why\n',
    'import pytest as pt\n',
    'import unittest\n',
  ]),
  depth: fc.nat(2),
  decorator: fc.constantFrom('', '@wrap', '@wrap(1,\n2)  # odd', '@staticmethod'),
  keyword: fc.constantFrom('def', 'async def'),
  kind: fc.constantFrom('pytest', 'unittest', '(1, 2)', '[1,\n 2,  # two\n]', 'param(1, 2, id="x")'),
  ending: fc.constantFrom('', '\n'),
  reason: fc.string({
    unit: fc.oneof(fc.constantFrom(...awkward), fc.string({ unit: 'binary', maxLength: 2 })),
  }),
});
type Sample = typeof samples extends fc.Arbitrary<infer Value> ? Value : never;

function render({ encoding, indent, formFeed, depth, kind, ...sample }: Sample) {
  const classes = ['TestA', `Test${encoding.letter}`].slice(0, depth);
  const name = `test_${encoding.letter}`;
  const isCase = !['pytest', 'unittest'].includes(kind);
  const margin = formFeed + indent.repeat(depth);
  const lines = [
    isCase && 'from pytest import mark, param',
    ...classes.map((owner, level) => `${indent.repeat(level)}class ${owner}:`),
    sample.decorator && margin + sample.decorator,
    isCase && `${margin}@mark.parametrize("a, b", [("${encoding.letter}", 0), ${kind}])`,
    `${margin}${sample.keyword} ${name}(a, b):`,
    `${indent.repeat(depth + 1)}assert a == "${encoding.letter}"`,
  ];
  const text = encoding.opening + sample.head.join('') + lines.filter(Boolean).join('\n') + sample.ending;
  return {
    bytes: iconv.encode(text.replaceAll('\n', sample.lineBreak), encoding.codec),
    target: targetOf({
      style: kind === 'unittest' ? kind : 'pytest',
      names: [...classes, name],
      case: isCase ? caseOf(['a,b', 1, 2]) : undefined,
      raises: { module: 'shop', name: 'Refused' },
    }),
  };
}

const compare = py`
  import ast, json, sys

  class Unmark(ast.NodeTransformer):
      def __init__(self): self.reasons = []
      def visit_Import(self, node): return None if ast.unparse(node) in ("import pytest", "import unittest") else node
      def visit_ImportFrom(self, node): return None if node.module == "shop" else node
      def visit_Attribute(self, node): return self.reasons.append(None) if node.attr == "expectedFailure" else node
      def visit_keyword(self, node):
          node = self.generic_visit(node)
          return node if hasattr(node, "value") else None
      def visit_List(self, node): return ast.Tuple(self.generic_visit(node).elts, ast.Load())
      def visit_Call(self, node):
          callee = ast.unparse(node.func)
          if callee.endswith("mark.xfail"): return self.reasons.append(node.keywords[0].value.value)
          node = self.generic_visit(node)
          return ast.Tuple(node.args, ast.Load()) if callee.endswith("param") and not node.keywords else node

  def read(source):
      compile(source, "test_it.py", "exec")
      unmark, tree = Unmark(), ast.parse(source)
      return ast.get_docstring(tree), ast.dump(unmark.visit(tree)), unmark.reasons

  def judge(before, after):
      before, after = read(bytes.fromhex(before)), read(bytes.fromhex(after))
      return {"sameOtherwise": before[:2] == after[:2], "reasons": after[2]}

  print(json.dumps([judge(*pair) for pair in json.load(sys.stdin)]))
`;

/** Whether `whole` has all of `part`, in order. */
function keeps(whole: Buffer, part: Buffer): boolean {
  let position = 0;
  return part.every((byte) => (position = whole.indexOf(byte, position) + 1) > 0);
}

test('a marked file compiles, and differs only by the marker and its import', async (context) => {
  const folder = makeProject(context, {});
  // Python is asked once for all samples, since starting it takes longer than a whole batch.
  const files = fc.sample(samples, { seed: 7, numRuns: 400 }).map((sample, index) => {
    const { bytes, target } = render(sample);
    const path = join(folder, `test_${index}.py`);
    writeFileSync(path, bytes);
    return {
      sample,
      before: bytes,
      mark: { testId: 'it', target: { ...target, path }, reason: sample.reason },
    };
  });
  const messages = await writeXfailMarks(
    files.map(({ mark }) => mark),
    wasmDirectory,
  );
  const results = files.map((file) => ({ ...file, after: readFileSync(file.mark.target.path) }));
  const pairs = results.map(({ before, after }) => [before.toString('hex'), after.toString('hex')]);
  const verdicts = askPython(compare, pairs) as unknown[];

  results.forEach(({ sample, before, after }, index) => {
    const text = after.toString('latin1');
    const detail = `${messages[index]} ${JSON.stringify({ sample, text })}`;
    const reasons = [sample.kind === 'unittest' ? null : sample.reason];
    assert.deepEqual(verdicts[index], { sameOtherwise: true, reasons }, detail);
    assert.deepEqual(new Set(text.match(/\r\n?|\n/g)), new Set([sample.lineBreak]), detail);
    const opening = Buffer.from(sample.encoding.opening.replaceAll('\n', sample.lineBreak));
    assert.deepEqual(after.subarray(0, opening.length), opening, detail);
    // Only the brackets of a row may be replaced, and the spaces where its line is wrapped.
    assert.ok(
      keeps(after, Buffer.from(before.filter((byte) => !'[] '.includes(String.fromCharCode(byte))))),
      detail,
    );
  });
});
