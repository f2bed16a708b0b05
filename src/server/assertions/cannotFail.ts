import { DiagnosticSeverity, type Diagnostic, type TextEdit } from 'vscode-languageserver';
import type { PythonSource } from '../../python/source';
import { mockWarnings } from './mocks';
import { tupleWarnings } from './tuples';

export interface Finding {
  diagnostic: Diagnostic;
  fixes: { title: string; edits: TextEdit[] }[];
}

/** The assertions that pass whatever the code under test does. */
export function findUnfailing(source: PythonSource): Finding[] {
  return [...tupleWarnings(source), ...mockWarnings(source)]
    .sort((a, b) => a.node.startIndex - b.node.startIndex)
    .map(({ code, node, message, fixes }) => ({
      diagnostic: {
        range: source.rangeOf(node),
        severity: DiagnosticSeverity.Warning,
        source: 'Assertpoint',
        code,
        message,
      },
      fixes: fixes.map(({ title, edits }) => ({ title, edits: source.toTextEdits(edits) })),
    }));
}
