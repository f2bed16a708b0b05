// Prints each result as soon as it is known, and adds them up.
import { messageOf } from './excerpts';
import type { Remedy } from './fixRun';

const leastLiveShare = 0.95;
const leastInSightShare = { committed: 0.7, uncommitted: 0.95 };
const mostMisledShare = 0.1;
const mostNewPythonShare = 0.2;
const leastRightFixesShare = 0.98;

type Counts = Partial<
  Record<
    | 'tests'
    | 'plugins'
    | 'bugs'
    | 'redTests'
    | 'pauses'
    | 'live'
    | 'failures'
    | 'inSight'
    | 'misled'
    | 'inSightUncommitted'
    | 'pairs'
    | 'pairsWithoutFix'
    | 'rightBeforeConfirming'
    | 'sameProcess'
    | Remedy,
    number
  >
>;

export interface Finding {
  summary: string;
  counts: Counts;
  faults: string[];
  /** Differences from the plain runner that Assertpoint makes on purpose. */
  intended?: string[];
}

function list(label: string, texts: string[]): void {
  for (const text of texts) console.log(`  ${label}: ${text.replaceAll('\n', '\n      ')}`);
}

export class Tally {
  private readonly total: Record<string, number> = {};
  private readonly faulty = new Set<string>();
  private faults = 0;

  /** A check that throws is a fault of `name`, and the other checks still run. */
  async add(name: string, check: () => Promise<Finding>): Promise<void> {
    const {
      summary,
      counts,
      faults,
      intended = [],
    } = await check().catch((error): Finding => ({
      summary: 'could not be checked',
      counts: {},
      faults: [messageOf(error)],
    }));
    console.log(`${name}: ${summary}`);
    list('intended', intended);
    list('FAULT', faults);
    for (const [key, count] of Object.entries({ ...counts, intended: intended.length }))
      this.total[key] = (this.total[key] ?? 0) + count;
    this.faults += faults.length;
    if (faults.length > 0) this.faulty.add(name);
  }

  /** Prints the sums, and says whether all is well. */
  conclude(): boolean {
    const where = this.faults > 0 ? ` in ${[...this.faulty].join(', ')}` : '';
    console.log(`\n${JSON.stringify(this.total)}, ${this.faults} faults${where}`);
    const { live = 0, pauses = 0, bugs = 0, newPython = 0 } = this.total;
    const isLiveEnough = live >= leastLiveShare * pauses;
    if (!isLiveEnough)
      console.log(`Fewer than ${100 * leastLiveShare}% of the planted bugs' pauses were live.`);
    const keepsProcess = newPython <= mostNewPythonShare * bugs;
    if (!keepsProcess)
      console.log(`Over ${100 * mostNewPythonShare}% of the undone bugs needed a new Python.`);
    const { failures = 0, inSight = 0, misled = 0, inSightUncommitted = 0 } = this.total;
    const pointsWell =
      inSight >= leastInSightShare.committed * failures &&
      inSightUncommitted >= leastInSightShare.uncommitted * failures &&
      misled <= mostMisledShare * failures;
    if (!pointsWell)
      console.log('The tree of calls showed too few of the faulty calls, or misled too often.');
    const { pairs = 0, rightBeforeConfirming = 0 } = this.total;
    const fixesWell = rightBeforeConfirming >= leastRightFixesShare * pairs;
    if (!fixesWell) console.log('Too many fixes got their right verdicts only from the confirming run.');
    return this.faults === 0 && fixesWell && isLiveEnough && keepsProcess && pointsWell;
  }
}
