import {
  CodeActionKind,
  CodeActionTriggerKind,
  type CodeAction,
  type CodeActionParams,
  type Position,
  type Range,
} from 'vscode-languageserver';
import { sourceCommands, type SourceLocation } from '../protocol/lsp';
import { findUnfailing } from './assertions/cannotFail';
import { assertionAt } from './assertions/find';
import { ancestorsOf } from '../python/nodes';
import type { PythonSource } from '../python/source';
import { removalAt } from './xfail/remove';

const breakKind = 'assertpoint.break';
const removeXfailKind = `${CodeActionKind.RefactorRewrite}.removeXfail`;
export const codeActionKinds = [CodeActionKind.QuickFix, removeXfailKind, breakKind];

const breakCommands = [
  { title: 'Break When This Assert Fails', command: sourceCommands.breakWhenFails },
  { title: 'Break When This Assert Fails and…', command: sourceCommands.breakWhenFailsIf },
  { title: 'Never Break on This Assert', command: sourceCommands.neverBreak },
];

export function codeActionsFor(source: PythonSource, params: CodeActionParams): CodeAction[] {
  const { textDocument, range, context } = params;
  // An editor shows a light bulb for whatever an automatic request returns. Most lines of a test are
  // assertions, so what is not a fix waits until the user asks.
  const asked = context.triggerKind !== CodeActionTriggerKind.Automatic;
  const actions = [
    ...quickFixes(source, textDocument.uri, range),
    ...removeXfail(source, textDocument.uri, range.start, asked),
    ...(asked ? breakActions(source, textDocument.uri, range.start) : []),
  ];
  return actions.filter(
    ({ kind }) => context.only?.some((only) => `${kind}.`.startsWith(`${only}.`)) ?? true,
  );
}

function quickFixes(source: PythonSource, uri: string, { start, end }: Range): CodeAction[] {
  return findUnfailing(source)
    .filter(({ diagnostic: { range } }) => range.start.line <= end.line && start.line <= range.end.line)
    .flatMap(({ diagnostic, fixes }) =>
      fixes.map(({ title, edits }) => ({
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [diagnostic],
        isPreferred: fixes.length === 1,
        edit: { changes: { [uri]: edits } },
      })),
    );
}

function removeXfail(source: PythonSource, uri: string, position: Position, asked: boolean): CodeAction[] {
  const offset = Math.max(source.offsetOf(position), source.codeStart(position.line));
  const node = source.root.descendantForIndex(Math.min(offset, source.lineEnd(offset) - 1));
  const decorated = node && [node, ...ancestorsOf(node)].find(({ type }) => type === 'decorated_definition');
  const definition = decorated?.childForFieldName('definition');
  if (!definition) return [];
  const inBody = position.line > source.lineOf(definition.startIndex);
  if (inBody && (!asked || definition.type === 'class_definition')) return [];
  const edits = source.toTextEdits(removalAt(source, definition, offset));
  if (edits.length === 0) return [];
  return [{ title: 'Remove xfail', kind: removeXfailKind, edit: { changes: { [uri]: edits } } }];
}

function breakActions(source: PythonSource, uri: string, { line }: Position): CodeAction[] {
  if (!assertionAt(source, line)) return [];
  const location: SourceLocation = { uri, lineNumber: line + 1 };
  return breakCommands.map(({ title, command }) => ({
    title,
    kind: breakKind,
    command: { title, command, arguments: [location] },
  }));
}
