// Turns the types of src/protocol into a stub for the Python runtime, so that both sides have one source.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { root } from '../setup/paths.mjs';

export const stubFile = path.join(root, 'src/runtime/_assertpoint/protocol.pyi');

/** These, and all that they refer to. */
const wanted = [
  ...['Hello', 'DebuggerHello', 'Relayed', 'RuntimeMessage', 'Command', 'CommandResult', 'LogEntry'],
  ...['Invitation', 'Survey', 'Order', 'Exited', 'SpareOrder'],
];
/** TypeScript has one type of number. All others are integers. */
const fractional = new Set(['duration', 'started']);

const heading = `# Generated from src/protocol by \`node scripts/pythonTypes.mjs\`. The fields are described there.

from typing import Literal, Protocol, TypeAlias, overload

from typing_extensions import NotRequired, TypedDict`;

const capitalized = (word) => word[0].toUpperCase() + word.slice(1);
const isOptional = (field) => (field.flags & ts.SymbolFlags.Optional) !== 0;
const isLiteral = (type) => type.isStringLiteral();

class Stub {
  declarations = [];
  /** Each type that has been declared, with its name in Python. */
  named = [];

  constructor(checker, exported) {
    this.checker = checker;
    this.exported = exported;
  }

  /** zod makes a new type for each use of a schema, so types are told apart by their structure. */
  isSame(one, other) {
    const { checker } = this;
    const fields = (type) =>
      String(
        checker
          .getPropertiesOfType(type)
          .map(({ name }) => name)
          .sort(),
      );
    return (
      one === other ||
      (fields(one) === fields(other) &&
        checker.isTypeAssignableTo(one, other) &&
        checker.isTypeAssignableTo(other, one))
    );
  }

  exportedName(type) {
    return [...this.exported].find(([, each]) => this.isSame(each, type))?.[0];
  }

  /** `hint` names an object that has no name of its own. */
  annotation(type, hint, field) {
    const { checker } = this;
    if (type.flags & (ts.TypeFlags.Unknown | ts.TypeFlags.Any)) return 'object';
    if (type.flags & ts.TypeFlags.BooleanLike) return 'bool';
    if (type.flags & ts.TypeFlags.Null) return 'None';
    if (type.flags & ts.TypeFlags.Number) return fractional.has(field) ? 'float' : 'int';
    if (type.flags & ts.TypeFlags.String) return 'str';
    if (isLiteral(type)) return `Literal[${JSON.stringify(type.value)}]`;
    if (type.isUnion()) return this.union(type, hint, field);
    if (checker.isArrayType(type) || checker.isTupleType(type)) {
      const items = checker.getTypeArguments(type).map((item) => this.annotation(item, `${hint}Item`));
      return `${checker.isTupleType(type) ? 'tuple' : 'list'}[${items.join(', ')}]`;
    }
    const value = checker.getIndexTypeOfType(type, ts.IndexKind.String);
    if (value)
      return value.flags & ts.TypeFlags.Never ? 'object' : `dict[str, ${this.annotation(value, hint)}]`;
    return this.typedDict(type, [type], hint);
  }

  union(type, hint, field) {
    const members = type.types.filter((each) => !(each.flags & ts.TypeFlags.Undefined));
    const isObject = (each) =>
      each.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !this.checker.isArrayLikeType(each);
    // mypy can narrow a union of messages by `type`. Any other becomes one dictionary with optional fields.
    if (members.length > 1 && members.every(isObject) && !members.every((each) => this.tagOf(each)))
      return this.typedDict(this.checker.getNonNullableType(type), members, hint);
    const isNullable = members.some((each) => each.flags & ts.TypeFlags.Null);
    const name = this.exportedName(isNullable ? type : this.checker.getNonNullableType(type));
    const isNamed = name && members.length > 2;
    const known = isNamed && this.named.find((each) => each.name === name);
    const text = known ? name : this.alternatives(members, hint, field);
    if (!isNamed || known) return text;
    this.named.push({ name });
    this.declarations.push(`${name}: TypeAlias = ${text}`);
    return name;
  }

  alternatives(members, hint, field) {
    const literals = members.filter(isLiteral).map(({ value }) => JSON.stringify(value));
    const others = members
      .filter((each) => !isLiteral(each))
      .map((each) => this.annotation(each, hint, field));
    const all = new Set([
      ...(literals.length > 0 ? [`Literal[${literals.sort().join(', ')}]`] : []),
      ...others,
    ]);
    return [...all]
      .sort()
      .sort((a, b) => Number(a === 'None') - Number(b === 'None'))
      .join(' | ');
  }

  /** The values of a message's `type`. */
  tagOf(type) {
    const field = type.getProperty('type');
    const tag = field && this.checker.getTypeOfSymbol(field);
    const values = tag?.isUnion() ? tag.types : [tag];
    return tag && values.every(isLiteral) ? values.map(({ value }) => value).sort() : undefined;
  }

  typedDict(type, members, hint) {
    const known = this.named.find((each) => each.type && this.isSame(each.type, type));
    if (known) return known.name;
    const tag = members.length === 1 && this.tagOf(type);
    const name = this.exportedName(type) ?? (tag ? `${tag.map(capitalized).join('Or')}Message` : hint);
    if (this.named.some((each) => each.name === name)) throw new Error(`Two types would be named ${name}.`);
    this.named.push({ type, name });
    const fields = members.flatMap((each) => this.checker.getPropertiesOfType(each));
    const lines = [...new Set(fields.map((field) => field.name))].sort().map((key) => {
      const own = fields.filter((field) => field.name === key);
      const types = own.map((field) => this.checker.getTypeOfSymbol(field));
      const hint = name.replace(/Message$/, '') + capitalized(key);
      const text = [...new Set(types.map((each) => this.annotation(each, hint, key)))].join(' | ');
      const isRequired = own.length === members.length && !own.some(isOptional);
      return `    ${key}: ${isRequired ? text : `NotRequired[${text}]`}`;
    });
    this.declarations.push([`class ${name}(TypedDict, closed=True):`, ...lines].join('\n'));
    return name;
  }

  /** One overload for each message that waits for a reply. */
  requests() {
    const messages = this.exported.get('RuntimeMessage').types;
    const overloads = this.checker.getPropertiesOfType(this.exported.get('Replies')).map((field) => {
      const message = this.annotation(messages.find((each) => this.tagOf(each).includes(field.name)));
      const reply = this.annotation(this.checker.getTypeOfSymbol(field), `${capitalized(field.name)}Reply`);
      return `    @overload\n    def __call__(self, message: ${message}, /) -> ${reply}: ...`;
    });
    this.declarations.push(['class Request(Protocol):', ...overloads].join('\n'));
  }
}

export function pythonTypes() {
  const folder = path.join(root, 'src/protocol');
  const names = [
    'runtime',
    'replies',
    'failure',
    'result',
    'comparison',
    'coverage',
    'edits',
    'recording',
    'relay',
  ];
  const files = [...names, 'launch', 'spares'].map((name) => path.join(folder, `${name}.ts`));
  const { compilerOptions } = JSON.parse(fs.readFileSync(path.join(root, 'tsconfig.json'), 'utf8'));
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(compilerOptions, root).options);
  const checker = program.getTypeChecker();
  const exported = new Map(
    files
      .flatMap((file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))))
      .filter(({ flags }) => flags & (ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Interface))
      .map((symbol) => [symbol.name, checker.getDeclaredTypeOfSymbol(symbol)]),
  );
  const stub = new Stub(checker, exported);
  for (const name of wanted) stub.annotation(exported.get(name), name);
  stub.requests();
  return `${[heading, ...stub.declarations].join('\n\n')}\n`;
}
