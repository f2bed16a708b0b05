// One discovery: adds what the runner reports to the tree, then removes what it no longer reports.
import { setTimeout as rest } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Launch } from '../../../protocol/launch';
import type { TestCase } from '../../../protocol/result';
import { trackDiscovery } from '../../firstRun/discoveryStatus';
import { completeStep } from '../../firstRun/walkthrough';
import { log } from '../../log';
import { asLabel } from '../../plainText';
import { mostRows } from '../tree/backlog';
import { gistOf } from '../tree/failureText';
import type { TestNode } from '../tree/node';
import { inSlices } from '../tree/slices';
import { annotate, type TestTree } from '../tree/tree';
import { sweep } from './sweep';

/** Further files get a row at once, and their tests follow from the backlog. */
const addedAtOnce = 500;

/** Collects `files`, or else the whole project. Rejects with a UserError when the runner cannot start. */
export async function collect(
  tree: TestTree,
  launch: Launch,
  signal: AbortSignal,
  files?: TestNode[],
): Promise<void> {
  const generation = ++tree.generation;
  // The first time, reading the settings, loading the runner and starting Python would add up to one stall.
  await rest(1);
  const { discover } = await import('../../../runner/discovery');
  await rest(1);
  const read = (file: TestNode) => (file.readBy = Math.max(file.readBy ?? 0, generation)) === generation;

  const begun = new Set<TestNode>();
  let added = 0;
  /** False if no item changed. */
  function take(test: TestCase): boolean {
    const isNewFile = !tree.find(test.path);
    const file = tree.file(test.path);
    if (!read(file)) return false;
    if (!begun.has(file)) {
      begun.add(file);
      tree.markSeen(file, generation);
      tree.backlog.begin(file, !files && added >= addedAtOnce);
    }
    if (tree.backlog.defer(file, test)) return isNewFile;
    const known = tree.testOf(test.id);
    if (!known) added++;
    const isSame = known !== undefined && isDeepStrictEqual(known, test);
    // Keeping the new copies of a whole suite would cost one long garbage collection.
    tree.add(isSame ? known : test, generation);
    return !isSame;
  }

  /** A previewed test counts as seen by the previous discovery, so it is removed unless the final list has it too. */
  function preview(test: TestCase): boolean {
    if (added >= mostRows || tree.file(test.path).readBy !== undefined) return false;
    tree.add(test, generation - 1);
    added++;
    return true;
  }

  let adding = Promise.resolve();
  const inOrder = (tests: TestCase[], work: (test: TestCase) => boolean) => {
    adding = adding.then(() => inSlices(tests, (test) => !signal.aborted && work(test)));
  };
  const isFirst = !files && tree.files.every(({ readBy }) => readBy === undefined);
  let count = 0;
  const discovery = discover(
    { ...launch, tests: files?.map(({ path }) => path) ?? [] },
    {
      signal,
      onTests(tests) {
        count += tests.length;
        inOrder(tests, take);
      },
      onPreview: isFirst ? (tests) => inOrder(tests, preview) : undefined,
    },
  ).finally(() => adding);
  const { python, framework, errors } = await (files ? discovery : trackDiscovery(discovery));
  if (signal.aborted) return;

  // This includes the files in which the runner found nothing.
  files?.forEach(read);
  const broken = new Set<TestNode>();
  for (const { path, line, message } of errors) {
    if (tree.project.isInner(path)) continue;
    log.error(`${path} could not be collected:\n${message}`);
    const file = tree.file(path);
    if (!read(file)) continue;
    file.item.error = asLabel(line === undefined ? gistOf(message) : `Line ${line}: ${gistOf(message)}`);
    tree.markSeen(file, generation);
    broken.add(file);
  }
  // A file that cannot be imported keeps its tests, so a typo does not cost the user their results.
  for (const scope of files ?? [tree.root]) await sweep(tree, scope, generation, broken);
  annotate(tree.root, framework);
  if (count > 0) completeStep('find');
  log.info(
    `Found ${count} tests in ${files?.map(({ path }) => path).join(', ') ?? tree.root.path} with ${framework} on ${python}.`,
  );
}
