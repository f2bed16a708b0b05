// What a statement reads and writes, as far as its syntax tells.
import { stringOf } from '../evaluating/literals';
import { argumentsOf, fieldOf, nameOf, nodesOf, type Syntax } from '../syntax';

export interface Write {
  /** Empty for an index or a key that is worked out. */
  name: string;
  /** The attribute or item that is assigned. A keyword or a pair of a new object has none. */
  target?: Syntax;
  /** Absent if no single expression gives the value, as in `a, b = pair` and `a += 1`. */
  value?: Syntax;
  /** What the keyword is passed to. */
  callee?: Syntax;
}

export interface Effects {
  variablesRead: Set<string>;
  /** Attributes, and keys that are strings. */
  membersRead: Set<string>;
  variablesWritten: Write[];
  membersWritten: Write[];
  /** The variables whose objects it may change. */
  variablesTouched: Set<string>;
  isBranch: boolean;
  /** It decides, computes or returns something. A statement that only passes values along is seldom wrong. */
  hasLogic: boolean;
}

/** A keyword of any other call, such as `filter(name=…)`, stores nothing. */
const makesObject =
  /^(\p{Lu}|cls$|dict$|values$|insert|_?replace$|evolve$|.*(create|update)|(new|make|build)(_|$))/u;
const patterns =
  /^(pattern_list|tuple_pattern|list_pattern|list_splat_pattern|tuple|list|as_pattern_target)$/;

const logic = /_operator$|^(conditional_expression|augmented_assignment|integer|(return|if|elif|while)_\w+)$/;

const keyOf = (node: Syntax | undefined) =>
  node?.type === 'string' ? stringOf(node.text)?.value : undefined;

/** The name in `a.name`, `a["name"]` and `a.get("name")`. */
export function memberNameOf(node: Syntax): string | undefined {
  if (node.type === 'attribute') return nameOf(node.parts[1]);
  if (node.type === 'subscript') return keyOf(node.parts[1]);
  return node.type === 'call' && calleeNameOf(node) === 'get' ? keyOf(argumentsOf(node)[0]) : undefined;
}

export function calleeNameOf(call: Syntax): string {
  const callee = call.parts[0];
  return nameOf(callee?.type === 'attribute' ? callee.parts[1] : callee);
}

function rootOf(node: Syntax): string {
  const inner = /^(attribute|subscript|call|await)$/.test(node.type) ? node.parts[0] : undefined;
  return inner ? rootOf(inner) : nameOf(node);
}

function assign(effects: Effects, target: Syntax | undefined, value?: Syntax): void {
  if (!target) return;
  if (patterns.test(target.type)) return target.parts.forEach((each) => assign(effects, each));
  if (target.type === 'identifier')
    return void effects.variablesWritten.push({ name: nameOf(target), value });
  effects.variablesTouched.add(rootOf(target));
  const name = memberNameOf(target);
  effects.membersWritten.push({ name: name ?? '', target, value });
}

function noteCall(effects: Effects, call: Syntax): void {
  const [name, given] = [calleeNameOf(call), argumentsOf(call)];
  const key = name === 'setattr' ? keyOf(given[1]) : name === 'setdefault' ? keyOf(given[0]) : undefined;
  if (key !== undefined) effects.membersWritten.push({ name: key, value: given.at(-1) });
  if (!makesObject.test(name)) return;
  for (const { type, parts } of given)
    if (type === 'keyword_argument')
      effects.membersWritten.push({ name: nameOf(parts[0]), value: parts[1], callee: call.parts[0] });
}

function noteWrites(effects: Effects, node: Syntax): void {
  const [left, right] = [fieldOf(node, 'left'), fieldOf(node, 'right')];
  if (node.type === 'assignment' && right)
    assign(
      effects,
      left,
      nodesOf(node)
        .findLast(({ type }) => type === 'assignment')
        ?.parts.at(-1),
    );
  else if (node.type === 'augmented_assignment' || node.type === 'for_statement') assign(effects, left);
  else if (node.type === 'as_pattern_target') assign(effects, node);
  else if (node.type === 'named_expression') assign(effects, node.parts[0], node.parts[1]);
  else if (node.type === 'call') noteCall(effects, node);
  else if (node.type === 'pair') {
    const name = keyOf(node.parts[0]);
    if (name !== undefined) effects.membersWritten.push({ name, value: node.parts[1] });
  }
}

function noteReads(effects: Effects, node: Syntax, isTarget = false): void {
  if (node.type === 'identifier' && !isTarget && node.field !== 'attribute' && node.field !== 'name')
    effects.variablesRead.add(nameOf(node));
  const member = isTarget ? undefined : memberNameOf(node);
  if (member !== undefined) effects.membersRead.add(member);
  const assigns = node.type === 'assignment' || node.type === 'for_statement';
  for (const part of node.parts)
    noteReads(effects, part, (assigns && part.field === 'left') || (isTarget && patterns.test(node.type)));
}

const known = new WeakMap<Syntax, Effects>();

export function effectsOf(statement: Syntax): Effects {
  let effects = known.get(statement);
  if (effects) return effects;
  effects = {
    ...{ variablesRead: new Set(), membersRead: new Set(), variablesTouched: new Set() },
    ...{ variablesWritten: [], membersWritten: [] },
    isBranch: /^(if|elif|while|for|except|match|case)_/.test(statement.type),
    hasLogic: nodesOf(statement).some(({ type }) => logic.test(type)),
  };
  for (const node of nodesOf(statement)) noteWrites(effects, node);
  noteReads(effects, statement);
  // A call whose result is dropped is made for what it does to its object or to its arguments.
  const [only] = statement.type === 'expression_statement' ? statement.parts : [];
  const call = only?.type === 'await' ? only.parts[0] : only;
  for (const each of call?.type === 'call' ? [call, ...argumentsOf(call)] : [])
    effects.variablesTouched.add(rootOf(each));
  known.set(statement, effects);
  return effects;
}
