import assert from 'node:assert/strict';
import { test } from 'node:test';
import { toMarkdown } from '../../../src/editor/panel/markdown';
import type { RunEvent } from '../../../src/protocol/dap';
import { exception, failed, failure, frame, inThread, recordOf, tree } from './samples';

function markdownOf(...events: RunEvent[]): string {
  const record = recordOf(...events);
  assert.ok(record.shown);
  return toMarkdown(record, record.shown);
}

test('the report holds the statement, the diff, the chain, the threads and the output', () => {
  const send = frame(20, { name: 'send', locals: [{ name: 'to', value: "'a@b'" }] });
  const thread = { exception: exception('OSError', 'disk full', { frames: [send] }) };
  const own = failure('own', {
    paused: true,
    statement: {
      path: '/shop/test_cart.py',
      line: 7,
      firstLine: 7,
      source: 'assert rows == [1, 3]',
      values: [{ name: 'rows', value: '[1, 2]' }],
    },
    comparison: { left: '', right: '', operator: '==', trees: { left: tree([1, 2]), right: tree([1, 3]) } },
    exception: exception('AssertionError', 'wrong rows', {
      notes: ['a note'],
      cause: exception('KeyError', "'x'", { frames: [] }),
    }),
    output: [{ name: 'stdout', text: '\x1b[31mloading\x1b[0m\n' }],
  });
  const markdown = markdownOf(
    failed(inThread('a', 'mailer', 3, thread)),
    failed(inThread('b', 'mailer', 3, thread)),
    failed(own),
  );
  assert.equal(
    markdown.replaceAll('`', '~'),
    `## ~test_cart.py::test_total~

~AssertionError~ in the test call. Paused.

~test_cart.py:7~

~~~python
assert rows == [1, 3]
~~~

~~~text
rows = [1, 2]
~~~

### Comparison

~First difference at [1]: 2 != 3~

~~~diff
--- left
+++ right
  [
    1,
-   2,
+   3,
  ]
~~~

### Traceback

~~~text
KeyError: 'x'

The above exception was the direct cause of the following exception:

Traceback (most recent call last):
  File "test_cart.py", line 7, in test_total
AssertionError: wrong rows
a note
~~~

### ~Thread mailer~, started at ~test_cart.py:3~, 2 times

~~~text
Traceback (most recent call last):
  File "test_cart.py", line 20, in send
      to = 'a@b'
OSError: disk full
~~~

### Output: ~stdout~

~~~text
loading
~~~
`,
  );
});

test("a test's text cannot end the code that it stands in", () => {
  const markdown = markdownOf(
    failed(
      failure('a', { testId: 'test[`\n# x]', exception: exception('ValueError', '\n````\n<b>bold</b>') }),
    ),
  );
  assert.ok(markdown.startsWith('## `` test[` # x] ``\n'));
  assert.ok(markdown.includes('`````text\nTraceback'));
  assert.ok(markdown.endsWith('````\n<b>bold</b>\n`````\n'));
});
