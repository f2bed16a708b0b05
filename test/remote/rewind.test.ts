// A recording comes through a launcher's pipe, with this machine's paths.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';
import { callsAt, goTo } from '../support/rewinding';
import { Session } from '../support/session';
import { Isolated } from './support/isolation';

test('the past of a test on another side', async (t) => {
  const project = new Project({
    'shop.py': 'def tax(net):\n    return net * 91 // 100',
    'test_it.py': 'import shop\n\ndef test_it():\n    assert shop.tax(100) == 19',
  });
  const { attributes } = new Isolated(project.root);
  const session = await new Session(t, project).launch({ ...attributes, record: 'always' });
  const failure = await session.stop();
  const [tax] = await callsAt(session, failure);
  const stop = await goTo(session, failure, tax!);
  assert.deepEqual([tax?.path, stop.at], [project.path('shop.py'), 'return net * 91 // 100']);
  assert.deepEqual(await session.locals(stop), { net: '100' });
});
