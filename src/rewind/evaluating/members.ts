// Finds a variable, an attribute or an item in a recording.
import * as errors from '../../protocol/errors';
import { UserError } from '../../protocol/userError';
import type { Recording, Step } from '../recording';
import { scopesOf, type Value } from '../values';
import { isInteger } from './arithmetic';
import { indexOf } from './comparing';
import { asData, entriesOf, type Operand } from './operands';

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

/** Returns undefined where the past has no answer. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function foundIn(holder: Value | undefined, pick: Found['pick']): Found | undefined {
  const value = holder && pick(holder);
  return holder && value && { value, holder, pick };
}

const attribute = (name: string) => (holder: Value) =>
  holder.content?.type.form === 'dict'
    ? item({ kind: 'str', value: name })(holder)
    : holder.attributes().find((member) => member.name === name)?.value;

const item = (key: Operand) => (holder: Value) => {
  const form = holder.content?.type.form;
  if (form === 'dict') {
    const { items, values } = entriesOf(holder);
    // A dict has at most one equal key, so a key that cannot be compared does not stand in the way.
    return values[items.findIndex((each) => attempt(() => indexOf([each], key)) === 0)];
  }
  const data = asData(key);
  if (!data || !isInteger(data)) return undefined;
  const index = Number(data.value);
  if (form === 'record') return holder.attributes().at(index)?.value;
  const wanted = String(index < 0 ? holder.size + index : index);
  return holder.items(() => '').find(({ kind, name }) => kind === 'index' && name === wanted)?.value;
};

/** A name that is local to the function never means a global, even while it has no value. */
export function variableOf({ recording, step, time }: View, name: string): Found | undefined {
  const { locals, globals } = scopesOf(recording, step, time);
  return foundIn(step.call.function.locals.includes(name) ? locals : globals, attribute(name));
}

export function attributeOf(value: Value, name: string, path: string): Found {
  if (!value.isKnown) throw errors.valueNotRecorded(path);
  // `self.__total` is `self._Cart__total`.
  const mangled = value.attributes().filter((each) => name.startsWith('__') && each.name.endsWith(name));
  const stored = mangled.length === 1 ? mangled[0]!.name : name;
  const found = foundIn(value.holderOf(stored), attribute(stored));
  if (!found) throw errors.attributeNotRecorded(path, name);
  return found;
}

export function itemOf(holder: Value, key: Operand, path: string, keyText: string): Found {
  if (!holder.isKnown) throw errors.valueNotRecorded(path);
  const found = foundIn(holder, item(key));
  if (!found) throw errors.itemNotRecorded(path, `[${keyText}]`, holder.items(() => '').length, holder.size);
  return found;
}
