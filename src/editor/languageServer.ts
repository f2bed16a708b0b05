// The client of dist/server.js. Nothing is loaded or started until a Python file opens or a request is made.
import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { ServerRequests } from '../protocol/lsp';
import { log } from './log';
import { isPythonFile } from './pythonFiles';

export class LanguageServer implements vscode.Disposable {
  private client: Promise<LanguageClient> | undefined;
  private readonly opening: vscode.Disposable;

  constructor(private readonly modulePath: string) {
    const startFor = (document: vscode.TextDocument) => {
      if (isPythonFile(document)) this.started().catch((error: Error) => log.error(error));
    };
    this.opening = vscode.workspace.onDidOpenTextDocument(startFor);
    // This runs after activation has returned, so that loading the client does not count as activation time.
    setImmediate(() => vscode.workspace.textDocuments.forEach(startFor));
  }

  async request<Method extends keyof ServerRequests>(
    method: Method,
    params: ServerRequests[Method]['params'],
  ): Promise<ServerRequests[Method]['result']> {
    return (await this.started()).sendRequest(method, params);
  }

  /** Lets `use` ask about a text that no editor holds, as if it were the content of `file`. */
  async withDraft<T>(file: vscode.Uri, text: string, use: (uri: string) => Promise<T>): Promise<T> {
    const client = await this.started();
    const uri = file.with({ scheme: 'assertpoint-draft' }).toString();
    const textDocument = { uri, languageId: 'python', version: 1, text };
    await client.sendNotification('textDocument/didOpen', { textDocument });
    try {
      return await use(uri);
    } finally {
      await client.sendNotification('textDocument/didClose', { textDocument: { uri } });
    }
  }

  private started(): Promise<LanguageClient> {
    this.client ??= this.start().catch((error: unknown) => {
      this.client = undefined;
      throw error;
    });
    return this.client;
  }

  private async start(): Promise<LanguageClient> {
    const { LanguageClient, TransportKind } = await import('./languageClient.js');
    const client = new LanguageClient(
      'assertpoint',
      'Assertpoint',
      { module: this.modulePath, transport: TransportKind.ipc },
      { documentSelector: [{ language: 'python', scheme: 'file' }], outputChannel: log },
    );
    await client.start();
    return client;
  }

  dispose(): void {
    this.opening.dispose();
    // The server also exits by itself when this process does.
    this.client?.then((client) => client.dispose()).catch(() => undefined);
  }
}

interface ProtocolRange {
  start: { line: number; character: number };
  end: { line: number; character: number };
}

export function toRange({ start, end }: ProtocolRange): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
