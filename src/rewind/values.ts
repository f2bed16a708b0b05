// A recorded value as it was at one time, and its members.
import { tailLength } from '../protocol/recording';
import { lastBefore, type Content, type Recording, type Step, type Version } from './recording';

export interface Member {
  /** An attribute's name, a key's text or an index. */
  name: string;
  kind: 'attribute' | 'key' | 'index' | 'element';
  value: Value;
}

/** pytest's temporaries, a comprehension's iterator and the cell of `super()`. */
const isHidden = (name: string) => /^[@.]|^__class__$/.test(name);
const isCut = (label: string) =>
  /… \[cut: [\d,]+ more\]$|…\]?, shape=|^<.*(…|too long to show)>$/.test(label);
const unquote = (text: string) => text.replace(/^(['"])(.*)\1$/s, '$2');

const hasContent = (version?: Version): version is Version & Content => version?.type !== undefined;

/** Only an object that was checked at that time is known. */
function contentAt(recording: Recording, number: number, time: number): Content | undefined {
  const version = lastBefore(recording.versions.get(number) ?? [], time);
  if (!hasContent(version)) return undefined;
  if (recording.isChecked(number, time)) return version;
  // A call's variables are checked at each of its events. In between, only those that it shares can change.
  const call = version.type.form === 'locals' ? recording.calls.get(number) : undefined;
  if (!call || recording.hasGapBetween(lastBefore(call.steps, time)?.time ?? call.start, time))
    return undefined;
  if (call.function.cells.length === 0) return version;
  const count = version.members.length >> 1;
  const isShared = (name: number) =>
    call.function.cells.includes(unquote(recording.texts.get(name)?.text ?? ''));
  const members = version.members.map((each, index, all) =>
    index >= count && isShared(all[index - count]!) ? 0 : each,
  );
  return { ...version, members };
}

/** Its `time` has to be that of an event. Only then is a look complete. */
export class Value {
  /** `content` is absent for a constant, and for an object that is not known. */
  readonly content: Content | undefined;
  readonly constant: ReturnType<Recording['texts']['get']>;

  /** With a `version`, it is the object as that has it, to be compared and never shown. */
  constructor(
    readonly recording: Recording,
    readonly number: number,
    readonly time: number,
    version?: Version,
  ) {
    this.constant = recording.texts.get(number);
    this.content = hasContent(version)
      ? version
      : this.constant
        ? undefined
        : contentAt(recording, number, time);
  }

  get isKnown(): boolean {
    return this.constant !== undefined || this.content !== undefined;
  }

  get type(): string | undefined {
    return this.constant?.type ?? this.content?.type.name;
  }

  /** See `RecordedType`. */
  get exactType(): string | undefined {
    return (this.constant?.facts ?? this.content?.type)?.exact ?? undefined;
  }

  get overrides(): string[] {
    return (this.constant?.facts ?? this.content?.type)?.overrides ?? [];
  }

  /** It is known, and nothing of its own is cut or hidden. Its members may yet be. */
  get isWhole(): boolean {
    if (!this.content) return this.isKnown;
    const { type, head, members } = this.content;
    if (typeof head === 'string') return type.form === 'namespace' || head.includes('\n') || !isCut(head);
    const hasKeys = /^(dict|object|record)$/.test(type.form);
    return !type.isOpaque && head * (hasKeys ? 2 : 1) <= members.length - Number(type.hasAttributes);
  }

  /** The whole text of a value that has no members. */
  get label(): string | undefined {
    const head = this.content?.head;
    return this.constant?.text ?? (typeof head === 'string' ? head.split('\n', 1)[0] : undefined);
  }

  /** The content of a string, with its escapes. */
  get words(): string | undefined {
    return this.type === 'str' && this.label !== undefined ? unquote(this.label) : undefined;
  }

  /** How many items it has, recorded or not. */
  get size(): number {
    const head = this.content?.head;
    return typeof head === 'number' ? head : 0;
  }

  at(time: number): Value {
    return new Value(this.recording, this.number, time);
  }

  /** The items of a container. `keyText` turns a key into text. */
  items(keyText: (key: Value) => string): Member[] {
    const { members, form } = this.parts();
    if (form === 'dict')
      return this.pairs(members).map(([key, value]) => ({ name: keyText(key), kind: 'key', value }));
    if (form !== 'list' && form !== 'queue' && form !== 'set') return [];
    const skipped = form === 'list' ? this.size - members.length : 0;
    return members.map((number, index) => ({
      name: String(index < members.length - tailLength ? index : index + skipped),
      kind: form === 'set' ? 'element' : 'index',
      value: this.member(number),
    }));
  }

  /** An exception's `args`. */
  arguments(): Value[] {
    const { members, form } = this.parts();
    return form === 'exception' ? members.map((number) => this.member(number)) : [];
  }

  /** For a scope, these are its variables. */
  attributes(): Member[] {
    const { members, form, own } = this.parts();
    const isNamed = form !== undefined && /^(object|record|namespace|locals|globals)$/.test(form);
    return this.pairs(isNamed ? members : (own?.parts().members ?? [])).flatMap(([key, value]) => {
      const name = key.words;
      return name === undefined || isHidden(name) ? [] : [{ name, kind: 'attribute' as const, value }];
    });
  }

  /** Returns the object that stores this attribute: the value itself, its `__dict__`, or one of its classes. */
  holderOf(name: string): Value | undefined {
    const classes = this.content?.type.classes ?? [];
    const has = (each: Value) => each.attributes().some((member) => member.name === name);
    // What is not known of one may hide the attribute of the next.
    const holder = [this, ...classes.map((number) => this.member(number))].find(
      (each) => has(each) || !each.isKnown || each.size > each.children().length >> 1,
    );
    if (!holder || !has(holder)) return undefined;
    return holder.parts().own ?? holder;
  }

  /** Every recorded member, keys too. */
  children(): Value[] {
    return (this.content?.members ?? []).map((number) => this.member(number));
  }

  private member(number: number): Value {
    return new Value(this.recording, number, this.time);
  }

  private parts() {
    const { type, members = [] } = this.content ?? {};
    if (!type?.hasAttributes) return { members, form: type?.form };
    return { members: members.slice(0, -1), form: type.form, own: this.member(members.at(-1) ?? 0) };
  }

  private pairs(members: number[]): [Value, Value][] {
    const count = members.length >> 1;
    return members
      .slice(0, count)
      .map((key, index) => [this.member(key), this.member(members[count + index]!)]);
  }
}

/** The scopes in which a name is looked up in this step's frame, at that time. */
export function scopesOf(recording: Recording, { call }: Pick<Step, 'call'>, time: number) {
  const globals = new Value(recording, call.function.globals, time);
  return {
    locals: call.function.name === '<module>' ? globals : new Value(recording, call.id, time),
    globals,
  };
}
