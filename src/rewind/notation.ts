// Writes a recorded value as Python would if every class were a dataclass. No `__repr__` has run for the value.
import type { Member, Value } from './values';

export const notRecorded = '<not recorded>';

const brackets: Record<string, string> = { list: '[]', tuple: '()', set: '{}', dict: '{}' };
/** With fewer characters than this, nothing useful fits. */
const leastRoom = 8;

/** Writes the value in about `room` characters. */
export function textOf(value: Value, room: number): string {
  return value.isKnown ? write(value, room, []) : notRecorded;
}

export const keyText = (key: Value) => write(key, 200, []);

export function membersOf(value: Value): Member[] {
  const given = value.arguments().map((each, index) => ({ name: `args[${index}]`, value: each }));
  return [
    ...value.items(keyText),
    ...given.map((each) => ({ ...each, kind: 'attribute' as const })),
    ...value.attributes(),
  ];
}

/** Such as `ValueError: no stock`. */
export function exceptionText(value: Value, room: number): string {
  const [only, second] = value.arguments();
  const name = value.type ?? 'an exception';
  if (!only) return name;
  const message = !second && name !== 'KeyError' ? only.words : undefined;
  const parts = value.arguments().map((each) => write(each, room, [value.number]));
  return cut(`${name}: ${message ?? parts.join(', ')}`, room);
}

function cut(text: string, room: number): string {
  return text.length <= room ? text : `${text.slice(0, room - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

function write(value: Value, room: number, outer: number[]): string {
  const { label, content } = value;
  if (label !== undefined) return cut(label, Math.max(room, 2 * leastRoom));
  if (!content) return '…';
  const { name, form } = content.type;
  const [open, close] = enclosure(name, form);
  if (outer.includes(value.number)) return `${open}...${close}`;
  const parts = partsOf(value);
  if (form === 'object' && parts.length === 0) return `<${name} object>`;
  if (form === 'set' && parts.length === 0) return `${name}()`;

  const texts: string[] = [];
  let left = room - open.length - close.length;
  for (const { prefix, member } of parts) {
    if (left < leastRoom) break;
    // One long member must not crowd out all that follow.
    const share = texts.length < parts.length - 1 ? Math.max(left / 2, Math.min(left, 40)) : left;
    const text = member
      ? prefix + write(member, Math.floor(share) - prefix.length, [...outer, value.number])
      : '…';
    texts.push(text);
    left -= text.length + 2;
  }
  if (texts.length < parts.length && texts.at(-1) !== '…') texts.push('…');
  const comma = name === 'tuple' && value.size === 1 && texts[0] !== '…' ? ',' : '';
  return open + texts.join(', ') + comma + close;
}

function enclosure(name: string, form: string): [string, string] {
  const literal = Object.hasOwn(brackets, name) ? brackets[name] : undefined;
  if (literal && form !== 'object') return [literal[0]!, literal[1]!];
  if (form === 'list' || form === 'queue') return [`${name}([`, '])'];
  return form === 'set' || form === 'dict' ? [`${name}({`, '})'] : [`${name}(`, ')'];
}

/** A part without a member stands for the members that were not recorded. */
function partsOf(value: Value): { prefix: string; member?: Value }[] {
  const form = value.content?.type.form;
  if (form === 'exception') return value.arguments().map((member) => ({ prefix: '', member }));
  if (form === 'object' || form === 'record') {
    const all = value.attributes();
    const open = all.filter(({ name }) => !name.startsWith('_'));
    const parts = (open.length > 0 ? open : all).map(({ name, value: member }) => ({
      prefix: `${name}=`,
      member,
    }));
    return value.size > value.children().length >> 1 ? [...parts, { prefix: '' }] : parts;
  }
  const items = value.items(keyText);
  const parts = items.map(({ name, kind, value: member }) => ({
    prefix: kind === 'key' ? `${name}: ` : '',
    member,
  }));
  if (items.length >= value.size) return parts;
  const gap = items.findIndex(({ name, kind }, index) => kind === 'index' && name !== String(index));
  return (parts as { prefix: string; member?: Value }[]).toSpliced(gap < 0 ? parts.length : gap, 0, {
    prefix: '',
  });
}
