// Answers the requests for frames and variables at one moment of the past.
import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Moment } from '../../protocol/calls';
import * as errors from '../../protocol/errors';
import { textOfOperand, typeOf, type Data, type Operand } from '../../rewind/evaluating/operands';
import { evaluate, isLiteral, isPath, lookUp, parse, type View } from '../../rewind/expressions';
import { stackOf } from '../../rewind/history';
import { membersOf, textOf } from '../../rewind/notation';
import type { RecordedCall, Recording, Step } from '../../rewind/recording';
import { scopesOf, Value, type Member } from '../../rewind/values';
import { withNote } from '../frameCorrections';

/** Higher than any id that the live process uses. */
const firstId = 2 ** 30;
const longestValue = 1000;
const longestCopy = 10_000;
const longestInline = 40;

let lastId = firstId;

export const isPastId = (id: unknown) => typeof id === 'number' && id > firstId;

/** The first of the frames. With a `file`, the first that is in it, since a name in another file is another variable. */
export function frameIn<T>(
  file: string | undefined,
  frames: (T | undefined)[],
  pathOf: (frame: T) => string | undefined,
) {
  if (file === undefined) return frames[0];
  const found = frames.find((frame) => frame && isSameFile(pathOf(frame), file));
  if (!found) throw errors.noFrameInFile();
  return found;
}

function isSameFile(one: string | undefined, other: string): boolean {
  const real = (file: string) => (existsSync(file) ? realpathSync.native(file) : file);
  return one !== undefined && real(one) === real(other);
}

const gone = () => errors.momentWasLeft();
const unchangeable = () => {
  throw errors.pastIsReadOnly();
};

export class PastInspection {
  private readonly frames = new Map<number, Step>();
  /**
   * `path` is the Python expression for the value. It is empty for a scope, and absent if no expression
   * reaches the value.
   */
  private readonly values = new Map<number, { value: Operand; path?: string }>();

  readonly requests: Record<string, (args: never, clientId?: string) => unknown> = {
    stackTrace: ({ startFrame = 0, levels }: DebugProtocol.StackTraceArguments, clientId) => {
      const all = [...this.frames].map(([id, { call, line }]) => {
        const { name, path: file } = call.function;
        const frame = { id, name, line, column: 1, source: { name: path.basename(file), path: file } };
        return withNote(this.withSource(frame), 'past', clientId === 'vscode');
      });
      return {
        stackFrames: all.slice(startFrame, levels ? startFrame + levels : undefined),
        totalFrames: all.length,
      };
    },
    scopes: ({ frameId }: DebugProtocol.ScopesArguments) => {
      const { locals, globals } = scopesOf(this.recording, this.viewOf(frameId).step, this.step.time);
      const scope = (name: string, value: Value) => ({
        name,
        variablesReference: this.refer(value, ''),
        expensive: false,
      });
      const hasGlobals = globals !== locals && globals.attributes().length > 0;
      const own = { ...scope('Locals', locals), presentationHint: 'locals' };
      return { scopes: [own, ...(hasGlobals ? [scope('Globals', globals)] : [])] };
    },
    variables: ({ variablesReference }: DebugProtocol.VariablesArguments) => {
      const found = this.values.get(variablesReference);
      if (!found) throw gone();
      return { variables: this.variablesOf(found.value, found.path) };
    },
    evaluate: ({ expression, frameId, context }: DebugProtocol.EvaluateArguments) => {
      const node = parse(expression);
      const value = evaluate(this.viewOf(frameId), node);
      const { value: result, ...rest } = this.present(value, isPath(node) ? node.text : undefined);
      return { ...rest, result: context === 'clipboard' ? textOfOperand(value, longestCopy) : result };
    },
    completions: ({ text, column, frameId }: DebugProtocol.CompletionsArguments) => {
      const view = this.viewOf(frameId);
      const owner = /^(.*)\.\w*$/s.exec(text.slice(0, column - 1))?.[1];
      const holders = owner
        ? [lookUp(view, owner).value]
        : Object.values(scopesOf(view.recording, view.step, view.time));
      const names = new Set(holders.flatMap((each) => each.attributes()).map(({ name }) => name));
      return { targets: [...names].map((label) => ({ label, type: owner ? 'field' : 'variable' })) };
    },
    stepInTargets: () => ({
      targets: this.callsAhead().map(({ id, function: { name } }) => ({ id, label: name })),
    }),
    setVariable: unchangeable,
    setExpression: unchangeable,
    exceptionInfo: () => {
      throw errors.noFailureInPast();
    },
  };

  constructor(
    private readonly recording: Recording,
    readonly step: Step,
    /** Adds the source of a file that exists only on a remote machine. */
    private readonly withSource: (frame: DebugProtocol.StackFrame) => DebugProtocol.StackFrame,
  ) {
    for (const each of stackOf(step)) this.frames.set(++lastId, each);
  }

  get moment(): Moment {
    const { call, line, time } = this.step;
    const members = scopesOf(this.recording, this.step, time).locals.attributes();
    const variables = members.map(({ name, value }) => ({ name, value: textOf(value, longestInline) }));
    return { callId: call.id, path: call.function.path, line, variables };
  }

  /** The calls that the current line is about to make. */
  callsAhead(): RecordedCall[] {
    return this.step.call.calls.filter(({ from }) => from?.time === this.step.time);
  }

  /** Without an id, returns the top frame. */
  viewOf(frameId: number | undefined, file?: string): View {
    const chosen = frameId === undefined ? this.step : this.frames.get(frameId);
    const step = frameIn(file, [chosen, ...this.frames.values()], ({ call }) => call.function.path);
    if (!step) throw gone();
    return { recording: this.recording, step, time: this.step.time };
  }

  private variablesOf(value: Operand, path?: string): DebugProtocol.Variable[] {
    if (!(value instanceof Value))
      return listedIn(value).map((item, index) => ({ name: String(index), ...this.present(item) }));
    const note = (name: string, text: string) => ({
      name,
      value: text,
      variablesReference: 0,
      presentationHint: { kind: 'virtual', attributes: ['readOnly'] },
    });
    if (!value.isKnown) return [note('…', 'not recorded')];
    const members = membersOf(value);
    const variables = members.map((member) => {
      const evaluateName = path === undefined ? undefined : pathOf(path, member);
      return { name: member.name, evaluateName, ...this.present(member.value, evaluateName) };
    });
    const isContainer = /^(list|queue|set|dict)$/.test(value.content?.type.form ?? '');
    const missing = isContainer ? value.size - members.filter(({ kind }) => kind !== 'attribute').length : 0;
    const cut =
      missing > 0 ? [note('…', `${missing.toLocaleString('en')} more items were not recorded`)] : [];
    return [...variables, ...cut, ...(isContainer ? [note('len()', String(value.size))] : [])];
  }

  private present(value: Operand, path?: string) {
    const members = value instanceof Value ? membersOf(value) : listedIn(value);
    return {
      value: textOfOperand(value, longestValue),
      type: typeOf(value),
      variablesReference: members.length > 0 ? this.refer(value, path) : 0,
      presentationHint: { attributes: ['readOnly'] },
    };
  }

  private refer(value: Operand, path?: string): number {
    this.values.set(++lastId, { value, path });
    return lastId;
  }
}

/** The items of a sequence that an expression has made. */
const listedIn = (data: Data) => ('items' in data && data.kind !== 'dict' ? data.items : []);

function pathOf(holder: string, { name, kind }: Member): string | undefined {
  if (kind === 'attribute') return name.includes('[') ? undefined : holder ? `${holder}.${name}` : name;
  return kind !== 'element' && isLiteral(name) ? `${holder}[${name}]` : undefined;
}
