// One discovery: adds what the runner reports to the tree, then removes what it no longer reports.
import type { Launch } from '../../protocol/launch';
import { discover } from '../../runner/discovery';
import { log } from '../log';
import { asLabel } from '../plainText';
import { gistOf } from './failureText';
import type { TestNode } from './node';
import { inSlices } from './slices';
import { sweep } from './sweep';
import { annotate, type TestTree } from './tree';

/** Collects `files`, or else the whole folder. Rejects with a UserError when the runner cannot start. */
export async function collect(
  tree: TestTree,
  launch: Launch,
  signal: AbortSignal,
  files?: TestNode[],
): Promise<void> {
  const generation = ++tree.generation;
  const read = (file: TestNode) => (file.readBy = Math.max(file.readBy ?? 0, generation)) === generation;

  let adding = Promise.resolve();
  let count = 0;
  const { python, framework, errors } = await discover(
    { ...launch, tests: files?.map(({ path }) => path) ?? [] },
    {
      signal,
      onTests(tests) {
        count += tests.length;
        adding = adding.then(() =>
          inSlices(tests, (test) => {
            if (!signal.aborted && read(tree.file(test.path))) tree.add(test, generation);
          }),
        );
      },
    },
  ).finally(() => adding);
  if (signal.aborted) return;

  // Also those in which it found nothing.
  files?.forEach(read);
  const broken = new Set<TestNode>();
  for (const { path, line, message } of errors) {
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
  log.info(
    `Found ${count} tests in ${files?.map(({ path }) => path).join(', ') ?? tree.root.path} with ${framework} on ${python}.`,
  );
}
