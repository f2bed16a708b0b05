// Keeps one spare Python ready for the next run. The spare itself watches the files that it has read.
import { isDeepStrictEqual } from 'node:util';
import type { Recipe, SpareOrder } from '../../protocol/spares';
import { startChild, type Child } from '../placements/child';
import { endTree } from '../process/processTree';

const idleMinutes = 10;

export interface Spares {
  /** The spare then connects to the channel at `address`, or exits if it finds itself out of date. */
  take(recipe: Recipe, address: string): Promise<Child | undefined>;
  prepare(recipe: Recipe, options: object): Promise<void> | void;
}

interface Spare {
  recipe: Recipe;
  child: ReturnType<typeof startChild>;
  timer: NodeJS.Timeout;
}

export class SpareKeeper implements Spares {
  private spare: Spare | undefined;

  take(recipe: Recipe, address: string): Promise<Child | undefined> {
    if (!this.has(recipe)) this.drop();
    const child = this.release();
    child?.input?.end(`${address}\n`);
    return Promise.resolve(child);
  }

  prepare(recipe: Recipe, options: object): void {
    if (this.has(recipe)) return void this.spare?.timer.refresh();
    this.drop();
    const started = Date.now() / 1000;
    // The spare also ends when its input ends, so it never outlives this process.
    const child = startChild(recipe, 'spare', 'pipe');
    const order: Record<keyof SpareOrder, unknown> = { options, started, python: recipe.python };
    child.input?.write(`${JSON.stringify(order)}\n`);
    this.spare = { recipe, child, timer: setTimeout(() => this.drop(), idleMinutes * 60_000).unref() };
    const forget = () => this.spare?.child === child && this.release()?.stopListening();
    child.exited.then(forget, forget);
  }

  drop(): void {
    const child = this.release();
    child?.input?.end();
    child?.stopListening();
    if (child?.pid !== undefined) void endTree(child.pid);
  }

  private has(recipe: Recipe): boolean {
    return isDeepStrictEqual(this.spare?.recipe, recipe);
  }

  private release(): Spare['child'] | undefined {
    const { spare } = this;
    this.spare = undefined;
    clearTimeout(spare?.timer);
    return spare?.child;
  }
}
