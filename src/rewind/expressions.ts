// Looks up names, attributes and literal indexes in the past, where nothing can run.
import * as errors from '../protocol/errors';
import type { UserError } from '../protocol/userError';
import { keyText } from './notation';
import type { Recording, Step } from './recording';
import { scopesOf, type Value } from './values';

/** A frame in the past. A caller's `step` is earlier than the `time` that it is seen at. */
export interface View {
  recording: Recording;
  step: Pick<Step, 'call'>;
  time: number;
}

/** A variable or a member, and the scope or object that contains it. */
export interface Found {
  value: Value;
  holder: Value;
  /** Finds the same member in another version of the holder. */
  pick: (holder: Value) => Value | undefined;
}

const name = String.raw`[\p{ID_Start}_]\p{ID_Continue}*`;
const scalar = String.raw`b?'(?:[^'\\]|\\.)*'|b?"(?:[^"\\]|\\.)*"|-?\d+(?:\.\d+)?|None|True|False`;
const scalars = String.raw`(?:${scalar})(?:\s*,\s*(?:${scalar}))*\s*,?`;
const accessor = String.raw`\s*(?:\.\s*(${name})|\[\s*(${scalars}|\(\s*${scalars}\s*\))\s*\])`;
const wholePath = new RegExp(`^(${name})((?:${accessor})*)$`, 'u');

export const isPath = (expression: string) => wholePath.test(expression.trim());
export const isLiteral = (text: string) => new RegExp(`^(?:${scalars}|\\(${scalars}\\))$`, 'u').test(text);

/** Returns the literal as `repr` writes it. */
export function normalLiteral(literal: string): string {
  const parts = [...literal.matchAll(new RegExp(scalar, 'gu'))].map(([text]) => {
    const [, prefix, quoted] = /^(b?)['"](.*)['"]$/s.exec(text) ?? [];
    if (quoted === undefined) return text;
    const bare = quoted.replace(/\\(.)/gs, (escape, next: string) => (`'"`.includes(next) ? next : escape));
    if (bare.includes("'") && !bare.includes('"')) return `${prefix}"${bare}"`;
    return `${prefix}'${bare.replaceAll("'", "\\'")}'`;
  });
  if (parts.length > 1) return `(${parts.join(', ')})`;
  return /,\s*\)?$/.test(literal) ? `(${parts[0]},)` : (parts[0] ?? '');
}

const attribute = (wanted: string) => (holder: Value) =>
  holder.content?.type.form === 'dict'
    ? item(`'${wanted}'`)(holder)
    : holder.attributes().find((member) => member.name === wanted)?.value;

const item = (key: string) => (holder: Value) => {
  const form = holder.content?.type.form;
  const index = /^-?\d+$/.test(key) && form !== 'dict' ? Number(key) : undefined;
  if (form === 'record' && index !== undefined) return holder.attributes().at(index)?.value;
  const wanted = index !== undefined && index < 0 ? String(holder.size + index) : key;
  return holder.items(keyText).find((each) => each.kind !== 'element' && each.name === wanted)?.value;
};

/** Throws a UserError that says why there is no such value. */
export function lookUp({ recording, step, time }: View, expression: string): Found {
  const [, first, rest = ''] = wholePath.exec(expression.trim()) ?? [];
  if (first === undefined) {
    throw errors.cannotRunInPast();
  }
  const { locals, globals } = scopesOf(recording, step, time);
  const pick = attribute(first);
  const scope = [locals, globals].find((each) => pick(each));
  const value = scope && pick(scope);
  if (
    !scope ||
    !value ||
    (!locals.isKnown && scope === globals && step.call.function.parameters.includes(first))
  )
    throw errors.nameNotRecorded(first);

  let found: Found = { value, holder: scope, pick };
  let path = first;
  for (const [text, member, key = ''] of rest.matchAll(new RegExp(accessor, 'gu'))) {
    const next = member ? attributeOf(found.value, member) : itemOf(found.value, normalLiteral(key));
    if (!next) throw whyNot(found.value, path, text.trim());
    [found, path] = [next, path + text.trim()];
  }
  return found;
}

function attributeOf(value: Value, wanted: string): Found | undefined {
  // `self.__total` is `self._Cart__total`.
  const mangled = value.attributes().filter(({ name }) => wanted.startsWith('__') && name.endsWith(wanted));
  for (const each of [wanted, ...mangled.map(({ name }) => name)]) {
    const [holder, pick] = [value.holderOf(each), attribute(each)];
    const member = holder && pick(holder);
    if (holder && member) return { value: member, holder, pick };
  }
  return undefined;
}

function itemOf(holder: Value, key: string): Found | undefined {
  const pick = item(key);
  const value = pick(holder);
  return value && { value, holder, pick };
}

function whyNot(holder: Value, path: string, access: string): UserError {
  if (!holder.isKnown) return errors.valueNotRecorded(path);
  if (access.startsWith('.')) return errors.attributeNotRecorded(path, access.slice(1));
  return errors.itemNotRecorded(path, access, holder.items(keyText).length, holder.size);
}
