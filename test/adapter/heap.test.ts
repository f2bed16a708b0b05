// What the runtime does to save time in the garbage collector must not show.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';
import { Session } from '../support/session';

const searches = {
  'an attribute': 'import gc; found = gc.get_objects()',
  'a named import': 'from gc import get_referrers; found = get_referrers(os)',
  'a star import': 'exec("from gc import *", names := {}); found = names["get_objects"]()',
  'a list of members': 'import gc, inspect; found = dict(inspect.getmembers(gc))["get_objects"]()',
};

for (const [way, search] of Object.entries(searches)) {
  test(`a search of the heap through ${way} finds what was there before the project`, async (t) => {
    const project = new Project({
      'test_it.py': `
        import os, sys

        def test_it():
            ${search}
            assert any(each is sys.modules for each in found)
            assert sys.modules["gc"].get_freeze_count() < 1000
      `,
    });
    const session = await new Session(t, project).launch({ noDebug: true });
    assert.equal(await session.end(), 0, session.output);
  });
}

test("an object that only the runner's modules refer to is finalized at the exit", async (t) => {
  const project = new Project({
    'test_it.py': `
      import _pytest.nodes

      def test_it():
          _pytest.nodes.Node.log = open("log.txt", "w")
          _pytest.nodes.Node.log.write("never flushed")
    `,
  });
  const session = await new Session(t, project).launch();
  assert.equal(await session.end(), 0, session.output);
  assert.equal(project.read('log.txt'), 'never flushed');
});
