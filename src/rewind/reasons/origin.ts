// Follows a wrong value back, through variables, returns, attributes and keys, to the line that made it.
import { attempt, evaluate, isPath, lookUp } from '../expressions';
import type { RecordedCall } from '../recording';
import { argumentsOf, nameOf, nodesOf, withoutParentheses, type Syntax } from '../syntax';
import { assignmentOf, changeOf, isText, markOf } from './assignments';
import { calleeNameOf, memberNameOf } from './effects';
import type { Execution, Executions } from './executions';
import { causeOf, type Origin } from './raising';

const longestTrail = 60;
const shownValue = 24;
/** In a test, the result of these only tells something about their first argument. */
const measures = /^(len|sorted|sum|min|max|set|str|int|bool|round)$/;
/** These pass on their first argument, or their object, in another form. */
const copyFunctions = /^(list|tuple|dict|copy|deepcopy|loads|dumps|asdict|jsonify|cast)$/;
const copyMethods = /^(copy|decode|encode|getvalue|read)$/;

export function madeText(value: string | undefined): string {
  return isText(value) && value.length <= shownValue ? `made ${value}` : 'made the compared value';
}

export class Trail {
  /** The first assignment of a member on the way, and then the end of the way. */
  readonly origins: Origin[] = [];
  private left = longestTrail;
  /** What is being followed is no longer the compared value, but its container. */
  private isContainer = false;

  constructor(private readonly executions: Executions) {}

  /** `given` is the mark of the node's value, if that is known. */
  follow(syntax: Syntax, at: Execution, given?: string): void {
    const node = withoutParentheses(syntax);
    const value = given ?? this.markAt(node, at);
    if (this.left-- <= 0) return;
    if (node.type === 'await') return this.follow(node.parts[0]!, at, value);
    if (node.type === 'identifier') return this.followVariable(node, at, value);
    const callee = this.calleeOf(node, at, value);
    if (callee) return this.followResult(callee, value);
    const member = memberNameOf(node);
    if (member !== undefined || node.type === 'subscript') {
      if (!this.followMember(member, isPath(node) ? node : undefined, at, value) && node.type === 'subscript')
        this.followPart(node.parts[0]!, at);
      return;
    }
    const copied = node.type === 'call' ? this.copiedBy(node, at) : undefined;
    if (copied) return this.follow(copied, at);
    if (this.isContainer && !isText(value)) {
      if (node.type !== 'call') this.note(at, 'made what holds the compared value');
      return;
    }
    // What a library returns after it has called the user's code may have been made anywhere in that.
    if (node.type !== 'call' || !this.executions.callsOf(at).some((call) => !isNamedIn(at, call)))
      this.note(at, madeText(value));
  }

  /** Returns false if no line is known to have assigned it. `path` reaches it at that statement. */
  followMember(name: string | undefined, path: Syntax | undefined, at: Execution, value?: string): boolean {
    const found = path && attempt(() => lookUp(this.executions.viewAt(at, this.timeOf(at)), path));
    const changed = found && changeOf(found, this.executions);
    const assigned = assignmentOf(name, found, this.timeOf(at), value, this.executions);
    if (changed && (!assigned || assigned.execution.until < changed.until))
      return this.note(changed, `last changed ${name ?? path.text}`);
    if (!assigned) return false;
    const { execution, write, text } = assigned;
    // What the test compares is worth its assignment. A constructor's only tells as much as the line behind it.
    const isCompared =
      at.call === this.executions.tree.history.subject || at.until === this.executions.tree.history.end;
    if (isCompared && execution.call.function.name !== '__init__') this.note(execution, text);
    const count = this.origins.length;
    if (write.value) this.follow(write.value, execution, value);
    if (this.origins.length === count && (isCompared || !write.value)) this.note(execution, text);
    return true;
  }

  private copiedBy(call: Syntax, at: Execution): Syntax | undefined {
    const [name, [callee], given] = [calleeNameOf(call), call.parts, argumentsOf(call)];
    const isInTest = at.call === this.executions.tree.history.subject;
    if (isInTest && measures.test(name)) return given[0];
    if (copyFunctions.test(name) && given.length > 0) return given.at(name === 'cast' ? -1 : 0);
    // A text that was stripped or replaced in may have gone wrong just there, unless a property only reads it out.
    const isReadOut = isInTest || at.call.function.parameters.join() === 'self';
    const isCopy = copyMethods.test(name) || (isReadOut && /^(strip|replace)$/.test(name));
    return isCopy && callee?.type === 'attribute' ? callee.parts[0] : undefined;
  }

  /** An item comes from where its container does, but the container's value is not the compared one. */
  private followPart(container: Syntax, at: Execution): void {
    if (at.call !== this.executions.tree.history.subject) return;
    this.isContainer = true;
    this.follow(container, at);
  }

  private followVariable(node: Syntax, at: Execution, value?: string): void {
    const name = nameOf(node);
    const binding = this.executions.bindingOf(name, at);
    const found = attempt(() => lookUp(this.executions.viewAt(at, this.timeOf(at)), node));
    const changed = found && changeOf(found, this.executions);
    if (
      changed &&
      changed.time >= (binding?.execution.until ?? 0) &&
      this.note(changed, `last changed ${name}`)
    )
      return;
    if (binding?.write.value) return this.follow(binding.write.value, binding.execution, value);
    if (binding) {
      const { execution } = binding;
      if (execution.syntax?.parts[0]?.type === 'augmented_assignment')
        return void this.note(execution, madeText(value));
      const source =
        execution.syntax?.parts[0]?.type === 'assignment'
          ? execution.syntax.parts[0].parts.at(-1)
          : undefined;
      return source && this.followPart(source, execution);
    }
    const caller = at.call.from && this.executions.at(at.call.from);
    const argument = caller && argumentFor(name, at.call, caller);
    if (argument) this.follow(argument, caller, value);
  }

  private followResult(call: RecordedCall, given?: string): void {
    const value = given ?? markOf(this.executions.tree.valueOf(call.end!));
    const last = this.executions.of(call).findLast(({ syntax }) => syntax?.type !== 'with_statement');
    if (!last || call.yields.length > 0) return;
    const returned = last.syntax?.type === 'return_statement' ? last.syntax.parts[0] : undefined;
    const count = this.origins.length;
    if (returned) this.follow(returned, last, value);
    // A lambda, or a function that ends without `return`.
    else if (!last.syntax || value === 'None') this.note(last, madeText(value));
    if (returned && returned.type !== 'call' && this.origins.length === count && isText(value))
      this.note(last, madeText(value).replace('made', 'returned'));
  }

  /** The recorded call whose result is the value of this call or property. */
  private calleeOf(node: Syntax, at: Execution, value?: string): RecordedCall | undefined {
    if (!/^(call|attribute|subscript)$/.test(node.type)) return undefined;
    const { tree } = this.executions;
    const name =
      node.type === 'call'
        ? calleeNameOf(node)
        : node.type === 'attribute'
          ? memberNameOf(node)
          : '__getitem__';
    const ended = this.executions.callsOf(at).filter((call) => tree.endOf(call)?.hasRaised === false);
    const resultOf = (call: RecordedCall) => markOf(tree.valueOf(tree.endOf(call)!));
    const differs = (call: RecordedCall) =>
      isText(value) && isText(resultOf(call)) && resultOf(call) !== value;
    const named = ended.findLast((call) => call.function.name === name && !differs(call));
    if (named || node.type !== 'call') return named;
    // A decorator's wrapper, or a function in a variable, has another name.
    const last = ended.at(-1);
    const isOwn = last && !isNamedIn(at, last) && last.function.name !== '__init__';
    const isSame = last && value !== undefined && resultOf(last) === value;
    const isWrapper =
      last?.function.parameters.includes('kwargs') &&
      ended.every((call) => call === last || isNamedIn(at, call));
    return isOwn && (isSame || (isWrapper && !differs(last))) ? last : undefined;
  }

  private markAt(node: Syntax, at: Execution): string | undefined {
    const value = attempt(() => evaluate(this.executions.viewAt(at, this.timeOf(at)), node));
    return value && markOf(value);
  }

  /** The statement that failed is seen as it was at the failure, and any other as it began. */
  private timeOf(at: Execution): number {
    return at.until === this.executions.tree.history.end ? at.until : at.time;
  }

  /** The test's own lines are in front of the user already. */
  private note(execution: Execution, text: string): boolean {
    if (execution.call === this.executions.tree.history.subject) return false;
    for (const origin of [{ execution, text }, causeOf(execution, this.executions)])
      if (origin && !this.origins.some((each) => each.execution.call === origin.execution.call))
        this.origins.push(origin);
    return true;
  }
}

function isNamedIn(
  { effects, syntax }: Execution,
  { function: { name, qualifiedName } }: RecordedCall,
): boolean {
  const wanted = name === '__init__' ? (qualifiedName.split('.').at(-2) ?? '') : name;
  return syntax !== undefined && (effects!.variablesRead.has(wanted) || effects!.membersRead.has(wanted));
}

/** The expression that the caller's statement passed for this parameter. */
function argumentFor(name: string, call: RecordedCall, { syntax }: Execution): Syntax | undefined {
  const { parameters, qualifiedName } = call.function;
  const names = qualifiedName.split('.');
  const wanted = names.at(names.at(-1) === '__init__' ? -2 : -1);
  const sites = (syntax ? nodesOf(syntax) : []).filter(
    (node) => node.type === 'call' && calleeNameOf(node) === wanted,
  );
  if (sites.length !== 1 || !parameters.includes(name)) return undefined;
  const given = argumentsOf(sites[0]!);
  const keyword = given.find(({ type, parts }) => type === 'keyword_argument' && nameOf(parts[0]) === name);
  const index = parameters.indexOf(name) - Number(/^(self|cls)$/.test(parameters[0]!));
  const isPositional = given
    .slice(0, index + 1)
    .every(({ type }) => !/^keyword_argument$|_splat$/.test(type));
  return keyword?.parts[1] ?? (isPositional ? given[index] : undefined);
}
