// No exception is lost in a thread, a worker process or a task, and none that a test handles turns it red.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { actualPauses, caseProject, expectedPauses } from '../support/cases';
import { isWindows, needs } from '../support/machine';
import { Session, shortName } from '../support/session';

const runs = [
  { framework: 'pytest', method: 'fork', noDebug: false },
  { framework: 'unittest', method: 'spawn', noDebug: false },
  { framework: 'pytest', method: 'forkserver', noDebug: false },
  { framework: 'unittest', method: 'fork', noDebug: true },
  { framework: 'pytest', method: 'spawn', noDebug: true },
];

for (const { framework, method, noDebug } of runs) {
  test(
    `${framework}, ${method}, ${noDebug ? 'Run' : 'Debug'}: every source of the table`,
    needs('fork', method !== 'spawn'),
    async (t) => {
      const session = new Session(t, caseProject('background'));
      await session.launch({ framework, noDebug, env: { START_METHOD: method } });
      const stops = await session.runThrough();

      const expected = Object.keys(session.outcomes).map((name) => [
        name,
        name.includes('lost') ? 'failed' : 'passed',
      ]);
      assert.deepEqual(session.outcomes, Object.fromEntries(expected));
      assert.equal(expected.length, 32);
      assert.deepEqual(actualPauses(stops), noDebug ? [] : expectedPauses(session));
      assert.equal(session.bodies('exited')[0].exitCode, 1);

      const of = (name: string) =>
        session.failures.filter(({ testId }) => shortName(testId) === `test_${name}`);
      const told = (name: string) =>
        of(name).map(
          ({ origin, exception, evidence }) =>
            `${evidence ? 'evidence ' : ''}${origin.source} ${exception.type}`,
        );
      for (const [name, what] of Object.entries({
        lost_thread: 'thread ZeroDivisionError',
        lost_bare_thread: 'thread ZeroDivisionError',
        lost_future: 'future KeyError',
        lost_process_future: 'future KeyError',
        lost_unpicklable_exception: 'future Demanding',
        lost_pool_task: 'pool KeyError',
        lost_assert_in_pool: 'pool AssertionError',
        lost_unpicklable_argument: 'pool TypeError',
        lost_unpicklable_result: 'pool MaybeEncodingError',
        lost_process: 'process KeyError',
        lost_grandchild: 'process KeyError',
        lost_task: 'task KeyError',
        lost_callback: 'task KeyError',
        seen_subprocess: 'evidence subprocess KeyError',
        seen_log: 'evidence log KeyError',
        seen_unraisable: 'evidence unraisable KeyError',
        seen_warning: 'evidence warning DeprecationWarning',
      })) {
        assert.deepEqual(told(name), [what], name);
      }

      const [lost] = of('lost_process');
      assert.deepEqual([lost?.origin.process, lost?.origin.startedAt?.name], ['loser', 'run']);
      assert.deepEqual(lost?.exception.frames.at(-1)?.locals, [
        { name: 'number', value: '1' },
        { name: 'secret', value: "'kept'" },
      ]);
      assert.deepEqual(
        [of('lost_thread')[0]?.origin.thread, of('lost_task')[0]?.origin.task],
        ['divider', 'forgotten'],
      );
      assert.equal(of('lost_unpicklable_exception')[0]?.exception.message, '7: whole');
      assert.match(
        of('lost_killed_process')[0]!.exception.message,
        isWindows ? /ended with exit code 9/ : /was killed by SIGKILL/,
      );
      const opening = noDebug ? 'Nobody looked at' : 'The test did not handle';
      assert.match(
        session.results.test_lost_thread!.remarks.join(),
        new RegExp(
          String.raw`^${opening} 1 background exception: test_background.py:\d+ \(ZeroDivisionError`,
        ),
      );
    },
  );
}
