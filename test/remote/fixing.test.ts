// Try the fix through a launcher, whose machine may have an old copy of the project.
import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { Project } from '../support/project';
import { Session } from '../support/session';
import { Isolated, remoteRoot } from './support/isolation';

const files = {
  'hello.html': 'Helo',
  'late.py': 'WORD = "old"',
  'app.py': 'PAGE = open("hello.html").read()\n\ndef word():\n    return "old"',
  'test_it.py': `
    import app

    def test_a():
        pass

    def test_b():
        assert app.PAGE == "Hello\\n"
  `,
};

function start(t: TestContext, project: Project, remote: Project, attributes: object) {
  const pathMappings = [{ localRoot: project.root, remoteRoot }];
  return new Session(t, project).launch({
    ...new Isolated(remote.root).attributes,
    pathMappings,
    ...attributes,
  });
}

test('with a mounted project, a template is fixed in a new Python, and JUnit XML has both tests', async (t) => {
  const project = new Project(files);
  const session = await start(t, project, project, { args: ['--junitxml=junit.xml'] });
  const stop = await session.stop();
  project.replace('hello.html', 'Helo', 'Hello');
  await session.resolve(stop, 'tryFix');
  assert.equal(await session.end(), 0);
  assert.match(project.read('junit.xml'), /failures="0" skipped="0" tests="2"/);
  assert.doesNotMatch(session.output, /old copy/);
});

test('an edit is never called applied if the old copy will be loaded, and a new Python says so', async (t) => {
  const project = new Project(files);
  const session = await start(t, project, new Project(files), { confirmEdits: true });
  let stop = await session.stop();
  project.replace('app.py', 'return "old"', 'import late\n    return late.WORD');
  project.replace('late.py', 'old', 'new');
  await assert.rejects(session.resolve(stop, 'retry'), /late\.py/);
  project.replace('hello.html', 'Helo', 'Hello');
  await session.resolve(stop, 'tryFix');
  stop = await session.stop();
  assert.match(stop.failure.remarks.join(), /still has the old copy of .*hello\.html/);
  await session.resolve(stop, 'resume');
  assert.equal(await session.end(), 1);
  assert.deepEqual(
    session.bodies('assertpoint/edits').flatMap(({ applied }) => applied as string[]),
    [],
  );
  assert.match(session.results.test_a!.remarks.join(), /still has the old copy/);
});
