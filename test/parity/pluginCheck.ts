// With one plugin loaded, a green, a red and a skipped test keep their verdicts, and only the red one pauses.
import path from 'node:path';
import { ensureOwnPython } from '../suites/environments';
import type { Checkout } from '../suites/suites';
import { newestPytest } from '../suites/table';
import { Project } from '../support/project';
import { debugRun } from './debugRun';
import { plainRun, type Verdicts } from './plainRun';
import type { Plugin } from './pluginTable';
import type { Finding } from './tally';
import { compareVerdicts, describeTest, placeOf } from './verdicts';

const testFile = 'test_plugin.py';
const outcomeOfTest: Record<string, string> = {
  test_green: 'passed',
  test_red: 'failed',
  test_skipped: 'skipped',
};

/** A plugin may make several cases of one test. */
const testName = (id: string) => /::(\w+)/.exec(id)?.[1] ?? id;

function checkOutProject(name: string): Checkout {
  const project = new Project({}, name);
  project.copyFrom(path.join(__dirname, 'plugins', name));
  const env = { PYTEST_DISABLE_PLUGIN_AUTOLOAD: '', PYTHONPATH: path.join(__dirname, '../suites') };
  return { project, framework: 'pytest', env };
}

function requireVerdictsAsNamed(verdicts: Verdicts): void {
  const found = Object.entries(verdicts).map(([id, { outcome }]) => `${testName(id)} ${outcome}`);
  const wanted = Object.entries(outcomeOfTest).map((entry) => entry.join(' '));
  if (String([...new Set(found)].sort()) !== String(wanted))
    throw new Error(`The project is broken. Its plain run gave: ${found.join(', ') || 'no verdict'}.`);
}

export async function checkPlugin(
  { name, version, needs = [], pytest }: Plugin,
  minor?: number,
): Promise<Finding> {
  const requirements = [`${name}==${version}`, pytest ? `pytest==${pytest}` : newestPytest, ...needs];
  const python = await ensureOwnPython(`plugin-${name}`, requirements, minor);
  const { verdicts } = await plainRun(checkOutProject(name), python, [testFile]);
  requireVerdictsAsNamed(verdicts);

  // A fresh copy, since plugins remember failures on disk.
  const checkout = checkOutProject(name);
  const debug = await debugRun(checkout, python, [testFile]);
  const { faults, intended } = compareVerdicts(verdicts, debug);
  const marked = `${testFile}:${checkout.project.line(testFile, '# pause')}`;
  for (const id of Object.keys(verdicts).filter((each) => testName(each) === 'test_red')) {
    const lines = debug.pauses.filter(({ testId }) => testId === id).map(({ line }) => line);
    if (String(lines) !== marked)
      faults.push(`Wanted one pause at ${marked}. ${describeTest(id, verdicts, debug)}`);
  }
  return {
    summary: debug.pauses.length > 0 ? `paused at ${debug.pauses.map(placeOf).join(', ')}` : 'no pause',
    counts: { plugins: 1 },
    // These projects lose no exception.
    faults: [...faults, ...intended],
  };
}
