// "How it got here" points only where it has a reason, and names it.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { describe, test, type TestContext } from 'node:test';
import { allRows, linesOfTree, reasonsIn } from '../../src/protocol/calls';
import { dedent, Project } from '../support/project';
import { callsAt, move, outlineAt } from '../support/rewinding';
import { Session, type Stop } from '../support/session';

const shop = dedent(`
  import dataclasses, functools, json, sqlite3

  class User:
      def __init__(self, name, visits=0):
          self.name = name
          self.visits = visits

  db = sqlite3.connect(":memory:")
  db.execute("create table users (name, visits)")

  def save(user):
      db.execute("insert into users values (?, ?)", (user.name, user.visits))

  def load(name):
      user = User.__new__(User)
      vars(user).update(zip(("name", "visits"), db.execute("select * from users where name = ?", [name]).fetchone()))
      return user

  def log_in(name):
      user = User(name)
      user.visits = len(name) - 2
      save(user)

  def logged(function):
      @functools.wraps(function)
      def wrapper(*args, **kwargs):
          return function(*args, **kwargs)
      return wrapper

  def tax(net):
      return net * 91 // 100

  @logged
  def quote(net):
      amount = tax(net)
      notify(net)
      return amount

  def invoice(net):
      return {"net": net, "tax": tax(net)}

  def send(net):
      return json.dumps(invoice(net))

  def fill(items):
      items.append(7)

  def notify(net):
      text = str(net)
      text.strip()

  def descend(depth):
      return 1 / depth + descend(depth - 1)

  def ship(order):
      return label(order)

  def label(order):
      return order["street"]
`);

function project(...lines: string[]) {
  const body = lines.map((line) => `    ${line}\n`).join('');
  return new Project({ 'shop.py': shop, 'test_it.py': `import json, shop\n\ndef test_it():\n${body}` });
}

async function failureOf(t: TestContext, made: Project) {
  const session = await new Session(t, made).launch({ record: 'always' });
  return { session, failure: await session.stop() };
}

const reasonsAt = ({ failure }: Stop) =>
  reasonsIn(failure.outline!).map(({ call, reason }) => `${call.name} ${reason.text}: ${reason.source}`);
const boldAt = ({ failure }: Stop) =>
  allRows(failure.outline!).flatMap((row) => (row.call && row.isOnWay ? row.call.name : []));

function git({ root }: Project, ...commands: string[]) {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  for (const command of commands)
    execFileSync('git', [...identity, ...command.split(' ')], { cwd: root, stdio: 'ignore' });
}

const taxLine = 'return net * 91 // 100';
const stories: Record<string, { lines: string[]; reasons: string[]; bold: string[] }> = {
  'where the exception was raised': {
    lines: ['shop.tax(1)', 'shop.ship({})'],
    reasons: ['label raised the KeyError: return order["street"]'],
    bold: ['ship', 'label'],
  },
  'the line that made the value, through a wrapper, a variable and a later call': {
    lines: ['amount = shop.quote(100)', 'shop.tax(100)', 'assert amount == 19'],
    reasons: [`tax made 91: ${taxLine}`],
    bold: ['quote', 'tax'],
  },
  'the assignment of an attribute that came back from a database, and not of another object': {
    lines: ['shop.log_in("Ada")', 'shop.log_in("Grace")', 'assert shop.load("Ada").visits == 2'],
    reasons: ['log_in last assigned this value to visits: user.visits = len(name) - 2'],
    bold: ['log_in'],
  },
  'the key that differs, in a copy': {
    lines: ['got = json.loads(shop.send(100))', 'assert got == {"net": 100, "tax": 19}'],
    reasons: ['invoice last assigned tax: return {"net": net, "tax": tax(net)}', `tax made 91: ${taxLine}`],
    bold: ['send', 'invoice', 'tax'],
  },
  'the end of a deep recursion, without opening all of it': {
    lines: ['shop.descend(100)'],
    reasons: ['descend raised the ZeroDivisionError: return 1 / depth + descend(depth - 1)'],
    bold: Array<string>(32).fill('descend'),
  },
  'the line that changed a list in place': {
    lines: ['items = []', 'shop.fill(items)', 'shop.tax(1)', 'assert len(items) == 0'],
    reasons: ['fill last changed items: items.append(7)'],
    bold: ['fill'],
  },
  'the code under test, and not at a helper that made the expected value': {
    lines: ['def expected(): return 20 - 1', 'assert expected() == shop.tax(100)'],
    reasons: [`tax made 91: ${taxLine}`],
    bold: ['tax'],
  },
  'nothing, if the test made the value itself': {
    lines: ['shop.tax(100)', 'total = 90 + 1', 'shop.quote(100)', 'assert total == 19'],
    reasons: [],
    bold: [],
  },
};

describe('the reasons of the tree', { concurrency: 2 }, () => {
  for (const [name, { lines, reasons, bold }] of Object.entries(stories))
    test(`it points at ${name}`, async (t) => {
      const { session, failure } = await failureOf(t, project(...lines));
      assert.deepEqual([reasonsAt(failure), boldAt(failure)], [reasons, bold]);
      for (const { call, reason } of reasonsIn(failure.failure.outline!)) {
        const target = { failureId: failure.failure.id, call: call.id, step: reason.step };
        assert.equal((await move(session, failure, 'assertpoint/goTo', target)).at, reason.source);
      }
    });

  const start = ['init --initial-branch=main', 'add .', 'commit -m start'];
  const edits: Record<string, { before: string[]; after: string[]; new: string; reason?: string }> = {
    'an edit that is not committed': {
      before: [],
      after: [],
      new: 'text.upper()',
      reason: 'HEAD: text.upper()',
    },
    'a deleted line': { before: [], after: [], new: '', reason: 'HEAD: text = str(net)' },
    'a commit on a branch': {
      ...{ before: ['switch -c topic'], after: ['commit -am edit'], new: 'text.upper()' },
      reason: "the branch's base: text.upper()",
    },
    'a commit on the trunk': { before: [], after: ['commit -am edit'], new: 'text.upper()' },
  };
  for (const [name, edit] of Object.entries(edits))
    test(`${name} ${edit.reason ? 'marks the calls that ran it' : 'gives no hint'}`, async (t) => {
      const made = project('shop.notify(1)', 'shop.tax(1)', 'assert not "sent"');
      git(made, ...start, ...edit.before);
      made.replace('shop.py', '    text.strip()\n', edit.new && `    ${edit.new}\n`);
      git(made, ...edit.after);
      const { session, failure } = await failureOf(t, made);
      const calls = await callsAt(session, failure);
      assert.deepEqual(
        calls.map(({ changed }) => changed),
        [edit.reason && true, undefined],
      );
      assert.deepEqual(
        reasonsAt(failure),
        edit.reason ? [`notify ran a line that differs from ${edit.reason}`] : [],
      );
    });

  test('a large tree opens for a changed call beside its reason, and the filter finds any function', async (t) => {
    const made = project(
      'for net in range(150):',
      '    shop.invoice(net)',
      'shop.quote(5)',
      'assert shop.tax(100) == 19',
    );
    git(made, ...start);
    made.replace('shop.py', 'text.strip()', 'text.upper()');
    const { session, failure } = await failureOf(t, made);
    assert.deepEqual(boldAt(failure), ['tax']);
    assert.ok(
      outlineAt(failure)!.includes('  notify(net=5) → None (changed)'),
      outlineAt(failure)!.join('\n'),
    );
    const rows = async (query: object) =>
      (await session.request('assertpoint/rows', { failureId: failure.failure.id, ...query })).rows;
    const found = await rows({ filter: 'tax' });
    assert.deepEqual(linesOfTree(found).slice(0, 3), [
      'tax(net=0) → 0',
      'tax(net=100) → 91',
      'All 152 calls of tax',
    ]);
    assert.equal(linesOfTree(await rows({ key: found[2].key }))[1], 'tax(net=1) → 0');
  });
});
