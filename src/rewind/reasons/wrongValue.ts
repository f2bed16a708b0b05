// Finds the lines that made what a failed assertion has found.
import type { Comparison, ValueTree } from '../../protocol/failure';
import { firstDifference } from '../../protocol/firstDifference';
import { inline } from '../../protocol/valueNotation';
import { attempt, isPath, lookUp, parse } from '../expressions';
import { textOf } from '../notation';
import type { RecordedCall, TimedValue } from '../recording';
import { argumentsOf, withoutParentheses, type Syntax } from '../syntax';
import { Value } from '../values';
import { longestCompared } from './assignments';
import { calleeNameOf, memberNameOf } from './effects';
import type { Execution, Executions } from './executions';
import { madeText, Trail } from './origin';
import { causeOf, raisedText, raiserOf, type Origin } from './raising';

interface Side {
  node: Syntax;
  /** The text of its value, if that has no members. */
  value?: string;
  /** The first member in which the sides differ. */
  member?: { node: Syntax; value?: string };
  /** A word or a member's value that only this side has. */
  part?: string;
}

/** A shorter word, like a small number, turns up by chance. */
const shortestPart = 3;
const testFiles = /[\\/](conftest|test_\w*|\w*_test)\.py$/;

const scalarText = (tree?: ValueTree) =>
  tree && 'text' in tree && tree.text !== '(missing)' ? inline(tree) : undefined;

/** What an `assert` or a call such as `assertEqual` checks. */
function checkedIn({ type, parts: [first] }: Syntax): Syntax[] {
  const isAssertion = first?.type === 'call' && /^assert/.test(calleeNameOf(first));
  if (type !== 'assert_statement') return isAssertion ? argumentsOf(first).slice(0, 2) : [];
  const unwrap = (syntax: Syntax): Syntax[] => {
    const node = withoutParentheses(syntax);
    if (node.type === 'not_operator') return unwrap(node.parts[0]!);
    // Which of several terms failed is not known here.
    return node.type === 'comparison_operator' ? node.parts : node.type === 'boolean_operator' ? [] : [node];
  };
  return first ? unwrap(first) : [];
}

function ownWord(ours: ValueTree, theirs: ValueTree): string | undefined {
  if (ours.kind !== 'text' || theirs.kind !== 'text') return scalarText(ours);
  const others = new Set(theirs.text.match(/\w+/g));
  return ours.text.match(/\w+/g)?.find((word) => !others.has(word));
}

function sidesOf(statement: Syntax, comparison: Comparison | undefined): Side[] {
  const { sources, trees } = comparison ?? {};
  const written = sources
    ? [sources.left, sources.right].flatMap((each) => attempt(() => parse(`(${each})`)) ?? [])
    : [];
  const nodes = written.length === 2 ? written.map(withoutParentheses) : checkedIn(statement);
  // A helper such as `assertRedirects` compares other values than those that it was given.
  if (!trees || written.length !== 2) return nodes.map((node) => ({ node }));
  const difference = firstDifference(trees.left, trees.right);
  const inner = difference ?? trees;
  return (['left', 'right'] as const).map((side, index) => {
    const node = nodes[index]!;
    const member = difference && attempt(() => parse(`(${node.text})${difference.path}`));
    return {
      node,
      value: scalarText(trees[side]),
      member: member && { node: member, value: scalarText(inner[side]) },
      part: ownWord(inner[side], inner[side === 'left' ? 'right' : 'left']),
    };
  });
}

/** The first call that returned this word or value without having been given it. */
function firstToReturn(part: string, executions: Executions): RecordedCall | undefined {
  const { tree } = executions;
  if (part.length < shortestPart || /^(None|True|False|-?[01]\.0)$/.test(part)) return undefined;
  const word = new RegExp(`(?<!(?<!\\\\)\\w)${part.replace(/[^\w\s]/g, '\\$&')}(?!\\w)`);
  const has = (text: string | undefined) => text !== undefined && text.includes(part) && word.test(text);
  const start = tree.history.subject?.start ?? 0;
  const returning = tree.all().filter((call) => {
    const end = tree.endOf(call);
    return call.start > start && end?.hasRaised === false && has(tree.valueOf(end).label);
  });
  const [first] = returning.sort((a, b) => a.end!.time - b.end!.time);
  const given = first && new Value(tree.history.recording, first.id, first.start).attributes();
  return given?.some(({ value }) => has(textOf(value, longestCompared))) ? undefined : first;
}

/** A test can be handed an exception as a value, as by click's runner. */
function originOfException(node: Syntax, at: Execution, executions: Executions): Origin | undefined {
  const value = isPath(node)
    ? attempt(() => lookUp(executions.viewAt(at, at.until), node))?.value
    : undefined;
  if (value?.content?.type.form !== 'exception') return undefined;
  const isIt = (each: TimedValue) => each.value === value.number;
  const catcher = executions.tree.all().find(({ exceptions }) => exceptions.some(isIt));
  const execution = catcher && raiserOf(catcher, catcher.exceptions.find(isIt)!.time, executions);
  return execution && (causeOf(execution, executions) ?? { execution, text: raisedText(value.type) });
}

function originsOf({ node, value, member, part }: Side, at: Execution, executions: Executions): Origin[] {
  const raiser = originOfException(node, at, executions);
  if (raiser) return [raiser];
  const trail = new Trail(executions);
  const path = member && isPath(member.node) ? member.node : undefined;
  if (member) trail.followMember(memberNameOf(member.node), path, at, member.value);
  if (trail.origins.length > 0) return trail.origins;
  trail.follow(node, at, value);
  const isLiteral = /^(string|integer|float|concatenated_string|list|tuple|dictionary|set)$/.test(node.type);
  const maker = part === undefined || isLiteral ? undefined : firstToReturn(part, executions);
  const last = maker && executions.of(maker).at(-1);
  if (!last || part === undefined) return trail.origins;
  // Elsewhere than below the line that made the whole, a word of a text may well turn up for another reason.
  const whole = trail.origins.at(-1)?.execution.call;
  const isCause = whole
    ? part !== value && executions.tree.pathTo(last.call).includes(whole)
    : part === value || /\d/.test(part);
  if (!isCause) return trail.origins;
  return [{ execution: last, text: madeText(part) }];
}

export function originsOfFailure(
  at: Execution,
  comparison: Comparison | undefined,
  executions: Executions,
): Origin[] {
  // Where there is other code to test, a helper of the tests makes what is expected, or what is passed in.
  const isOfTests = ({ function: { path } }: RecordedCall) =>
    path === at.call.function.path || testFiles.test(path);
  const testsOtherCode = !executions.tree.all().every(isOfTests);
  for (const side of at.syntax ? sidesOf(at.syntax, comparison) : []) {
    const origins = originsOf(side, at, executions).filter(
      ({ execution }) => !testsOtherCode || !isOfTests(execution.call),
    );
    if (origins.length > 0) return origins;
  }
  return [];
}
