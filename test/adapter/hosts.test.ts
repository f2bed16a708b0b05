// Who may add a host of xdist's to a run, and which folders such a host is trusted with.
import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { test, type TestContext } from 'node:test';
import { Project } from '../support/project';
import { Session } from '../support/session';

/** Announces a host, and has a process of that host name the file `/host/synced/<name>`. Prints the answer. */
const announcing = `
  import json, os, socket, sys

  channel = sys.modules["_assertpoint.base.messaging.channel"].channel
  port, token = channel.address.split(":")
  survey = dict(version=[3, 12], cwd="/host", names=[], folders={}, temporaryFolder="/tmp", cacheFolder="/cache", missing=[])
  host = dict(type="host", name="gw9", survey=json.dumps(survey), synced=[dict(path=os.environ["SYNCED"], name="synced")])
  hello = dict(token=token, pid=os.getpid(), name=None, root=True)

  def ask(*lines):
      with socket.create_connection(("127.0.0.1", int(port))) as line:
          line.sendall("".join(json.dumps(each) + "\\n" for each in lines).encode())
          return next(each["body"] for each in map(json.loads, line.makefile()) if each["type"] == "reply")

  def test_from_another_process():
      assert list(ask(hello, dict(type="ready"), dict(host, seq=1))) == ["refusal"]
      assert list(ask(hello, dict(type="invite", seq=1))) == ["refusal"]

  def test_from_controller():
      assert "options" in channel.request(host)
      for name in os.environ["NAMED"].split():
          file = dict(path="/host/synced/" + name, executed=[], missing=[], branches=[])
          ask(dict(token=token, host="gw9"), hello, dict(type="covered", file=file, seq=1))
`;

const makeProject = () =>
  new Project({
    'test_it.py': announcing,
    'conftest.py': 'def pytest_addoption(parser):\n    parser.addoption("--rsyncdir")',
    'src/shop.py': '',
    'secret.py': '',
    '../beside/lib.py': '',
  });

/** The paths by which this machine knows the files that the host has named. */
async function pathsOf(
  t: TestContext,
  project: Project,
  synced: string,
  named: string,
  attributes: object = {},
) {
  const env = { SYNCED: project.path(synced), NAMED: named };
  const session = await new Session(t, project).launch({ noDebug: true, env, ...attributes });
  assert.equal(await session.end(), 0, session.output);
  return session.bodies<{ path: string }>('assertpoint/coverage').map(({ path }) => path);
}

const unmapped = (name: string) => `/<remote>/host/synced/${name}`;

test('only the controller adds a host, and that gets no more than the project', async (t) => {
  const project = makeProject();
  assert.deepEqual(await pathsOf(t, project, '..', 'project/secret.py beside/lib.py'), [
    project.path('secret.py'),
    unmapped('beside/lib.py'),
  ]);
});

test('a link in the project gives a host no further folder', async (t) => {
  const project = makeProject();
  symlinkSync(project.path('../beside'), project.path('link'), 'junction');
  assert.deepEqual(await pathsOf(t, project, 'link', 'lib.py'), [unmapped('lib.py')]);
});

test('with pathMappings, a host gets no more than their folders', async (t) => {
  const project = makeProject();
  const pathMappings = [{ localRoot: 'src', remoteRoot: '/app' }];
  assert.deepEqual(await pathsOf(t, project, '.', 'src/shop.py secret.py', { pathMappings }), [
    project.path('src/shop.py'),
    unmapped('secret.py'),
  ]);
});

test('a folder that the user names with --rsyncdir is mapped', async (t) => {
  const project = makeProject();
  assert.deepEqual(await pathsOf(t, project, '../beside', 'lib.py', { args: ['--rsyncdir=../beside'] }), [
    project.path('../beside/lib.py'),
  ]);
});
