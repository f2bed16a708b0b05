// Plans Mark xfail.
import type { Node } from '@vscode/tree-sitter-wasm';
import type { XfailTarget } from '../../protocol/failure';
import type { XfailPlan } from '../../protocol/lsp';
import { appendItem, insert, removeItem, replace } from '../../python/edits';
import { legacyEncodingOf } from '../../python/encoding';
import { stringLiteral } from '../../python/literal';
import { ancestorsOf, argumentValue, calleeOf, keywordArgument, partsOf } from '../../python/nodes';
import { decoratorsOf } from '../../python/scopes';
import type { Edit, PythonSource } from '../../python/source';
import { rowsOfCase } from './cases';
import { planFor, type LocatedTest } from './locate';
import { markBehind, markersInRow, markersOn, markerStyleOf } from './markers';
import { markRow } from './markRow';
import { Namespace } from './namespace';
import { nameRaisedClass } from './raises';
import { reachByInheritance, reachOfFunction, reachOfRow } from './reach';

/** Decorators that return something other than the test function, which would not pass a marker on. */
const replacesFunction = /^(staticmethod|classmethod)$|(^|\.)parameterized(\.|$)/;

export function planMark(source: PythonSource, target: XfailTarget, reason: string): XfailPlan {
  return planFor(source, target, (located) => new Marking(source, target, reason, located).plan());
}

class Marking {
  constructor(
    private readonly source: PythonSource,
    private readonly target: XfailTarget,
    private readonly reason: string,
    private readonly located: LocatedTest,
  ) {}

  plan(): XfailPlan {
    const { source, target, located } = this;
    const rows =
      target.style === 'pytest' ? rowsOfCase(source, [...located.classes, located.test], target) : [];
    const inheritance = reachByInheritance(source, located, target);

    // pytest obeys the first marker that applies: the function's from the bottom up, then the case's.
    const own = markersOn(source, located.test).findLast((marker) => this.alwaysApplies(marker));
    if (own) return this.widen(own, [inheritance, target.case && 'The marker applies to all cases.']);
    for (const row of rows) {
      const marker = markersInRow(source, row.row).find((found) => this.alwaysApplies(found));
      if (marker) return this.widen(marker, [inheritance, reachOfRow(source, row)]);
    }

    for (const row of rows) {
      const reach = [inheritance, reachOfRow(source, row)];
      const namespace = new Namespace(source, row.row);
      const edits = markRow(source, namespace, row, this.marker(namespace, reach));
      if (edits) return this.finish([...namespace.importEdits(), ...edits], reach);
    }
    const reach = [inheritance, reachOfFunction(target, rows)];
    const namespace = new Namespace(source, located.test);
    const edit = this.decorate(this.marker(namespace, reach));
    return this.finish([...namespace.importEdits(), edit], reach);
  }

  private alwaysApplies(marker: Node): boolean {
    if (markerStyleOf(this.source, marker) !== this.target.style) return false;
    const condition = argumentValue(markBehind(this.source, marker), 'condition', 0);
    return !condition || condition.type === 'true';
  }

  /** A second marker would be ignored, so the existing marker has to accept this exception too. */
  private widen(marker: Node, reach: Reach): XfailPlan {
    const { source, located } = this;
    const unchanged = { status: 'unchanged', message: `${located.label} is marked xfail already.` } as const;
    const call = markBehind(source, marker);

    const argument = keywordArgument(call, 'raises');
    const accepted = argumentValue(call, 'raises');
    if (!argument || !accepted || accepted.type === 'none') return unchanged;

    const namespace = new Namespace(source, call);
    const raised = nameRaisedClass(source, namespace, this.target);
    const shared = call.equals(marker) ? undefined : `Other tests may have the marker ${marker.text} too.`;
    if (!raised) {
      const narrow = `${located.label} is marked xfail for ${accepted.text} only.`;
      return this.finish(
        removeItem(source, argument),
        [narrow, ...reach, shared],
        'Let it accept any exception?',
      );
    }
    const classes = accepted.type === 'tuple' ? partsOf(accepted) : [accepted];
    if (classes.some(({ text }) => text === raised)) return unchanged;
    const edit =
      accepted.type === 'tuple'
        ? appendItem(source, accepted, raised)
        : replace(accepted, `(${source.textOf(accepted)}, ${raised})`);
    return this.finish([...namespace.importEdits(), edit], [...reach, shared], `Let it accept ${raised}?`);
  }

  private marker(namespace: Namespace, reach: Reach): string {
    const { source, target } = this;
    if (target.style === 'unittest') return namespace.viaModule('unittest', 'expectedFailure');
    const xfail = namespace.viaModule('pytest', 'mark.xfail');
    const raised = nameRaisedClass(source, namespace, target);
    // Escapes mean the same in every encoding, also when the editor has guessed the wrong one.
    const reason = stringLiteral(this.reason, legacyEncodingOf(source.text) !== undefined);
    // A strict marker would turn the passing tests that it reaches red.
    const strict = reach.some(Boolean) ? 'False' : 'True';
    return `${xfail}(reason=${reason}, ${raised ? `raises=${raised}, ` : ''}strict=${strict})`;
  }

  /** Puts the marker as far out as possible, since a decorator above the marker may drop it. */
  private decorate(marker: string): Edit {
    const { source, located } = this;
    const decorators = decoratorsOf(located.test);
    const lastAbove = decorators.findLastIndex(
      (decorator) => source.means(calleeOf(decorator), replacesFunction) || markerStyleOf(source, decorator),
    );
    const below = decorators[lastAbove + 1];
    const next = (below && ancestorsOf(below).find(({ type }) => type === 'decorator')) ?? located.test;
    return insert(next.startIndex, `@${marker}${source.lineBreak}${source.indentOf(next) ?? ''}`);
  }

  private finish(changes: Edit[], reach: Reach, question = this.question()): XfailPlan {
    const edits = this.source.toTextEdits(changes);
    const sentences = reach.filter(Boolean);
    if (sentences.length === 0) return { status: 'ready', edits };
    return { status: 'ask', question: [...sentences, question].join(' '), edits };
  }

  private question(): string {
    return this.target.style === 'pytest'
      ? 'Mark them all, with strict=False?'
      : 'Mark them all, though any that pass will count as unexpected successes?';
  }
}

/** For each way in which a marker would reach other tests, a sentence that says so. */
type Reach = (string | undefined)[];
