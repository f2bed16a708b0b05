// The language server's entry. It picks its transport from the command line: --node-ipc or --stdio.
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  createConnection,
  LSPErrorCodes,
  ResponseError,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import { UserError } from '../protocol/userError';
import { findUnfailing } from './assertions/cannotFail';
import { codeActionKinds, codeActionsFor } from './codeActions';
import { readDocument } from './documents';
import { PythonParser } from '../python/parser';
import { requestHandlers } from './requests';

/** In milliseconds. While the user types, warnings wait. */
const typingPause = 250;

const connection = createConnection();
const documents = new TextDocuments(TextDocument);

connection.onInitialize(async () => {
  const parser = await PythonParser.load(__dirname);
  serveRequests(parser);
  publishWarnings(parser);
  return {
    serverInfo: { name: 'Assertpoint' },
    capabilities: {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
      codeActionProvider: { codeActionKinds },
    },
  };
});
documents.listen(connection);
connection.listen();

function serveRequests(parser: PythonParser): void {
  const handlers = requestHandlers(parser, (uri) => readDocument(documents, uri));
  for (const [method, handle] of Object.entries(handlers)) {
    connection.onRequest(method, (params: unknown): unknown => {
      try {
        return handle(params as never);
      } catch (error) {
        if (error instanceof UserError) return new ResponseError(LSPErrorCodes.RequestFailed, error.message);
        throw error;
      }
    });
  }
  connection.onCodeAction((params) => {
    const document = documents.get(params.textDocument.uri);
    return document ? codeActionsFor(parser.parse(document.getText()), params) : [];
  });
}

function publishWarnings(parser: PythonParser): void {
  const waiting = new Map<string, NodeJS.Timeout>();
  documents.onDidChangeContent(({ document }) => {
    const { uri } = document;
    const publish = () => {
      const diagnostics = findUnfailing(parser.parse(document.getText())).map(({ diagnostic }) => diagnostic);
      void connection.sendDiagnostics({ uri, version: document.version, diagnostics });
    };
    clearTimeout(waiting.get(uri));
    waiting.set(uri, setTimeout(publish, typingPause));
  });
  documents.onDidClose(({ document: { uri } }) => {
    clearTimeout(waiting.get(uri));
    waiting.delete(uri);
    void connection.sendDiagnostics({ uri, diagnostics: [] });
  });
}
