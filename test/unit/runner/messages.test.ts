import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { runtimeMessageSchema } from '../../../src/protocol/runtime';
import { LineReader } from '../../../src/runner/channel/lineReader';

const seeded = { seed: 7, numRuns: 300 };

test('messages come out whole, however the stream is cut', () => {
  const messages = fc.array(
    fc.record({ type: fc.constant('notice'), message: fc.string({ unit: 'binary' }) }),
  );
  fc.assert(
    fc.property(messages, fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 }), (sent, sizes) => {
      const bytes = Buffer.from(sent.map((message) => `${JSON.stringify(message)}\n`).join(''));
      const reader = new LineReader(1000);
      const received = [];
      for (let start = 0, turn = 0; start < bytes.length; turn++) {
        const chunk = bytes.subarray(start, (start += sizes[turn % sizes.length]!));
        for (const line of reader.read(chunk)) received.push(runtimeMessageSchema.parse(JSON.parse(line)));
      }
      assert.deepEqual(received, JSON.parse(JSON.stringify(sent)));
    }),
    seeded,
  );
});

test('a line is refused exactly when it is over the limit, before its end has come', () => {
  fc.assert(
    fc.property(fc.nat(40), fc.nat(40), (first, second) => {
      const reader = new LineReader(50);
      const read = () => [first, second].flatMap((size) => [...reader.read(Buffer.alloc(size, 'x'))]);
      if (first + second > 50) assert.throws(read, /longer than 50 bytes/);
      else assert.deepEqual(read(), []);
    }),
    seeded,
  );
});

test('a message with a member of the wrong type is refused', () => {
  const valid = { type: 'verdict', testId: 'id', outcome: 'failed', final: true };
  assert.ok(runtimeMessageSchema.safeParse(valid).success);
  const wrong = fc.oneof(fc.integer(), fc.array(fc.jsonValue()), fc.dictionary(fc.string(), fc.jsonValue()));
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.keys(valid)),
      wrong,
      (key, value) => !runtimeMessageSchema.safeParse({ ...valid, [key]: value }).success,
    ),
    seeded,
  );
});
