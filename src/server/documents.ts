import { readFileSync } from 'node:fs';
import type { TextDocuments } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import * as errors from '../protocol/errors';
import { messageOf, UserError } from '../protocol/userError';
import { decodePython } from '../python/encoding';

/** The text of an open document as the editor has it, and of any other from disk. */
export function readDocument(documents: TextDocuments<TextDocument>, uri: string): string {
  const parsed = URI.parse(uri);
  // Clients differ in how they escape a path and spell a drive letter.
  const open =
    documents.get(uri) ??
    documents.all().find((other) => URI.parse(other.uri).toString() === parsed.toString());
  if (open) return open.getText();
  if (parsed.scheme !== 'file') throw errors.documentNotOpen(uri);
  try {
    return decodePython(readFileSync(parsed.fsPath)).text;
  } catch (error) {
    const remedy = error instanceof UserError ? '' : '. Check that it exists and can be read.';
    throw errors.fileUnreadable(parsed.fsPath, messageOf(error) + remedy);
  }
}
