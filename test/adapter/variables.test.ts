// Reading a frame's variables, which Python 3.13.0 to 3.13.2 can answer with a crash.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { repository } from '../support/project';
import { debug } from '../support/session';

test("a comprehension's variable that has the name of a cell shows in every view", async (t) => {
  const files = {
    'test_it.py': `
      def double(number):
          return number * 2

      def test_it():
          doubled = [
              double(price)
              for price in (1, 2, 3)
          ]
          price = 10
          assert sum(each + price for each in doubled) == 42
    `,
  };
  const session = await debug(t, files, {}, (client) =>
    client.setBreakpoints('test_it.py', { at: '  double(price)', condition: 'price == 2' }),
  );
  const stop = await session.stop();
  assert.equal((await session.locals(stop)).price, '2');
  await session.evaluate(stop, 'extra = 5');
  assert.equal(await session.evaluate(stop, 'price + extra'), '7');
  await session.setBreakpoints('test_it.py');
  await session.request('continue', { threadId: stop.threadId });
  assert.equal(await session.end(), 0);
});

test('only one module of the runtime reads `f_locals`', () => {
  const runtime = path.join(repository, 'src/runtime');
  const readers = readdirSync(runtime, { recursive: true, encoding: 'utf8' }).filter(
    (file) =>
      file.endsWith('.py') && /[\w)]\.f_locals\b/.test(readFileSync(path.join(runtime, file), 'utf8')),
  );
  assert.deepEqual(
    readers.map((file) => path.basename(file)),
    ['variables.py'],
  );
});
