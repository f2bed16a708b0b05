// Works out an expression over recorded values. It gives Python's answer, or throws a UserError that says why it has none.
import * as errors from '../../protocol/errors';
import { argumentsOf, fieldOf, nameOf, type Syntax } from '../syntax';
import { Value } from '../values';
import { binary, unary } from './arithmetic';
import { checkHashable, compare, indexOf } from './comparing';
import { constantOf, itemAt, sliceOf } from './constants';
import { hasOwnDecimalContext, importsDecimal } from './decimalContext';
import { decimalOf } from './decimals';
import { builtins, methods, type Given } from './functions';
import { attributeOf, itemOf, variableOf, type View } from './members';
import { bool, dataOf, isPlainContainer, itemsOf, truthOf, type Operand } from './operands';

const mostRounds = 100_000;

function part(node: Syntax, field: string): Syntax {
  const found = fieldOf(node, field);
  if (!found) throw errors.notAnExpression();
  return found;
}

export class Evaluator {
  /** `bound` holds the variables of the comprehensions and lambdas around the node. */
  constructor(
    private readonly view: View,
    private readonly bound = new Map<string, Operand>(),
    private readonly rounds = { left: mostRounds },
  ) {}

  evaluate(node: Syntax): Operand {
    const result = this.resultOf(node);
    const isNewDecimal = !(result instanceof Value) && result.kind === 'Decimal';
    const isExact = node.type === 'call' && node.parts[0]?.text === 'Decimal';
    if (isNewDecimal && !isExact && hasOwnDecimalContext(this.view.recording))
      throw errors.noAnswerInPast('the code may have set its own context for Decimal');
    return result;
  }

  private resultOf(node: Syntax): Operand {
    const { parts, tokens } = node;
    const at = (index: number) => this.evaluate(parts[index]!);
    const operator = tokens[0]?.text ?? '';
    switch (node.type) {
      case 'identifier':
        return this.variable(nameOf(node));
      case 'parenthesized_expression':
        return at(0);
      case 'attribute':
        return this.attribute(node);
      case 'subscript':
        return this.subscript(node);
      case 'call':
        return this.call(node);
      case 'not_operator':
        return bool(!truthOf(at(0)));
      case 'boolean_operator': {
        const left = at(0);
        return truthOf(left) === (operator === 'or') ? left : at(1);
      }
      case 'conditional_expression':
        return at(truthOf(at(1)) ? 0 : 2);
      case 'comparison_operator':
        return this.comparison(node);
      case 'unary_operator':
        return unary(operator, dataOf(at(0)));
      case 'binary_operator':
        return binary(operator, dataOf(at(0)), dataOf(at(1)));
      case 'list':
      case 'tuple':
        return { kind: node.type, items: parts.map((each) => this.evaluate(each)) };
      case 'set':
      case 'dictionary':
        return this.display(node);
      case 'list_comprehension':
        return { kind: 'list', items: this.comprehension(parts[0]!, parts.slice(1)) };
      default: {
        const constant = constantOf(node);
        if (!constant) throw errors.cannotRunInPast();
        return constant;
      }
    }
  }

  /** The key of a subscript. Several indexes are one tuple. */
  keyOf({ parts, tokens }: Syntax): Operand {
    const items = parts.slice(1).map((each) => this.evaluate(each));
    return tokens.some(({ text }) => text === ',') ? { kind: 'tuple', items } : items[0]!;
  }

  private variable(name: string): Operand {
    const value = this.bound.get(name) ?? variableOf(this.view, name)?.value;
    if (!value) throw errors.nameNotRecorded(name);
    return value;
  }

  private attribute(node: Syntax): Operand {
    const [object, name] = [part(node, 'object'), nameOf(part(node, 'attribute'))];
    const owner = this.evaluate(object);
    if (!(owner instanceof Value)) throw errors.cannotRunInPast();
    const { value } = attributeOf(owner, name, object.text);
    const isStored = /^(record|namespace)$/.test(owner.content?.type.form ?? '');
    if (!isStored && [name, '__getattribute__'].some((each) => owner.overrides.includes(each)))
      throw errors.noAnswerInPast(`${node.text} depends on the code of ${owner.type}`);
    return value;
  }

  private subscript(node: Syntax): Operand {
    const [object, index] = node.parts as [Syntax, Syntax];
    const owner = this.evaluate(object);
    if (index.type === 'slice' && node.tokens.length === 2) {
      const colonsBefore = ({ offset }: Syntax) => index.tokens.filter((each) => each.offset < offset).length;
      const bounds = [0, 1, 2].map((place) => index.parts.find((each) => colonsBefore(each) === place));
      return sliceOf(
        dataOf(owner),
        bounds.map((each) => each && this.evaluate(each)),
      );
    }
    const key = this.keyOf(node);
    // A container that was cut still has its recorded items.
    if (owner instanceof Value && (isPlainContainer(owner) || !owner.isKnown))
      return itemOf(owner, key, object.text, index.text).value;
    return itemAt(dataOf(owner), key);
  }

  private comparison({ parts, tokens }: Syntax): Operand {
    let left = this.evaluate(parts[0]!);
    for (const [index, node] of parts.slice(1).entries()) {
      const right = this.evaluate(node);
      if (!compare(tokens[index]!.text, left, right)) return bool(false);
      left = right;
    }
    return bool(true);
  }

  /** A set's order is not known, so one of several items is only good for `in` and `==`. */
  private display({ type, parts }: Syntax): Operand {
    const [items, values]: [Operand[], Operand[]] = [[], []];
    for (const each of parts) {
      if (type === 'dictionary' && each.type !== 'pair') throw errors.cannotRunInPast();
      const [key, value] = (type === 'set' ? [each] : each.parts).map((node) => this.evaluate(node));
      checkHashable(key!);
      const index = indexOf(items, key!);
      values[index < 0 ? items.push(key!) - 1 : index] = value ?? key!;
    }
    return type === 'set' ? { kind: 'set', items, isUnordered: true } : { kind: 'dict', items, values };
  }

  private comprehension(body: Syntax, [clause, ...rest]: Syntax[]): Operand[] {
    if (--this.rounds.left < 0) throw errors.noAnswerInPast('it has too many rounds');
    if (!clause) return [this.evaluate(body)];
    if (clause.type === 'if_clause')
      return truthOf(this.evaluate(clause.parts[0]!)) ? this.comprehension(body, rest) : [];
    if (clause.tokens.length !== 2) throw errors.cannotRunInPast();
    const items = itemsOf(this.evaluate(part(clause, 'right')));
    return items.flatMap((item) => this.with(part(clause, 'left'), item).comprehension(body, rest));
  }

  private with(target: Syntax, value: Operand): Evaluator {
    if (target.type === 'identifier')
      return new Evaluator(this.view, new Map(this.bound).set(nameOf(target), value), this.rounds);
    const isTuple = target.tokens.some(({ text }) => text === ',');
    if (!isTuple || !/^(pattern_list|tuple_pattern)$/.test(target.type)) throw errors.cannotRunInPast();
    const items = itemsOf(value);
    if (items.length !== target.parts.length) throw errors.wouldRaise('ValueError');
    return target.parts.reduce<Evaluator>((outer, each, index) => outer.with(each, items[index]!), this);
  }

  private call(node: Syntax): Operand {
    const callee = part(node, 'function');
    if (callee.type !== 'attribute') return this.functionOf(callee)(this.given(node));
    const method = methods.get(nameOf(part(callee, 'attribute')));
    if (!method) throw errors.cannotRunInPast();
    return method(this.evaluate(part(callee, 'object')), this.given(node));
  }

  private functionOf(callee: Syntax): (given: Given) => Operand {
    const name = nameOf(callee);
    const own = this.bound.get(name) ?? variableOf(this.view, name)?.value;
    if (own instanceof Value && own.label === "<class 'decimal.Decimal'>") return newDecimal;
    const { function: running } = this.view.step.call;
    const builtin = name === 'Decimal' && importsDecimal(running) ? newDecimal : builtins.get(name);
    if (!builtin || own || running.locals.includes(name)) throw errors.cannotRunInPast();
    return builtin;
  }

  private given(call: Syntax): Given {
    const given: Given = { positional: [], pythonMinor: this.view.recording.pythonMinor };
    for (const each of argumentsOf(call)) {
      const keyword = each.type === 'keyword_argument' ? nameOf(part(each, 'name')) : undefined;
      if (keyword === 'key') given.key = this.keyFunction(part(each, 'value'));
      else if (keyword === 'reverse' || keyword === 'default')
        given[keyword] = this.evaluate(part(each, 'value'));
      else if (each.type !== 'generator_expression') given.positional.push(this.evaluate(each));
      else {
        const items = this.comprehension(each.parts[0]!, each.parts.slice(1));
        given.positional.push({ kind: 'iterable', name: 'generator', items });
      }
    }
    return given;
  }

  private keyFunction(node: Syntax): (item: Operand) => Operand {
    const { pythonMinor } = this.view.recording;
    if (node.type !== 'lambda') return (item) => this.functionOf(node)({ positional: [item], pythonMinor });
    const [parameter, second] = fieldOf(node, 'parameters')?.parts ?? [];
    if (parameter?.type !== 'identifier' || second) throw errors.cannotRunInPast();
    return (item) => this.with(parameter, item).evaluate(part(node, 'body'));
  }
}

function newDecimal({ positional }: Given): Operand {
  const [data, second] = positional.map(dataOf);
  const decimal = (data?.kind === 'str' || data?.kind === 'int') && !second && decimalOf(String(data.value));
  if (!decimal) throw errors.cannotRunInPast();
  return { kind: 'Decimal', ...decimal };
}
