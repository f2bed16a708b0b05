// The webview itself: where it opens, what it may load, and the messages to and from its page.
import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';
import { sourceUri } from '../sourceUri';
import type { PageMessage } from '../../protocol/panel';
import { GroupLock } from './groupLock';
import { PageSync } from './pageSync';
import type { SourceLine } from './places';
import type { RunRecord } from './runRecord';
import { shortcutsOf, type Manifest } from './shortcuts';

const viewType = 'assertpoint.failure';
/** In milliseconds. A burst of exceptions becomes one update. */
const updateInterval = 100;

export type PageRequest = Exclude<PageMessage, { type: 'ready' | 'load' }>;

export class PanelView implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private listening = false;
  private wasAskedFor = false;
  private timer: NodeJS.Timeout | undefined;
  private readonly sync: PageSync;
  private readonly lock = new GroupLock();
  /**
   * The runs are gone after a reload, so there is nothing to restore. Without this, VS Code would drop the
   * panel itself, but keep its empty group.
   */
  private readonly afterReload = vscode.window.registerWebviewPanelSerializer(viewType, {
    deserializeWebviewPanel: (panel) => Promise.resolve(void panel.dispose()),
  });

  constructor(
    private readonly extension: vscode.Extension<unknown>,
    private readonly record: () => RunRecord,
    private readonly onRequest: (request: PageRequest) => void,
  ) {
    this.sync = new PageSync(shortcutsOf(extension.packageJSON as Manifest, process.platform));
  }

  get isOpen(): boolean {
    return this.panel !== undefined;
  }

  /** A column for source that does not cover the panel. */
  sourceColumn(uri?: vscode.Uri): vscode.ViewColumn {
    const { activeTextEditor, visibleTextEditors, tabGroups } = vscode.window;
    const editors = [activeTextEditor, ...visibleTextEditors];
    const showing = editors.filter((editor) => editor?.document.uri.toString() === uri?.toString());
    const columns = [...showing, tabGroups.activeTabGroup, ...editors, ...tabGroups.all].map(
      (each) => each?.viewColumn,
    );
    const free = columns.find((column) => column !== undefined && column !== this.panel?.viewColumn);
    return free ?? vscode.ViewColumn.Beside;
  }

  async showSource({ path, line }: SourceLine, preserveFocus: boolean): Promise<vscode.TextEditor> {
    const uri = sourceUri(path);
    const position = new vscode.Position(Math.max(0, line - 1), 0);
    const show = () =>
      vscode.window.showTextDocument(uri, {
        viewColumn: this.sourceColumn(uri),
        selection: new vscode.Range(position, position),
        preserveFocus,
      });
    return preserveFocus ? show() : this.lock.whileFocusMoves(show);
  }

  /** An open panel stays where the user has put it. The panel takes the focus only if the user asked for it. */
  reveal({ beside, asked }: { beside?: vscode.ViewColumn; asked: boolean }): void {
    const preserveFocus = !asked;
    this.wasAskedFor = asked || (this.isOpen && this.wasAskedFor);
    if (this.panel) {
      this.panel.reveal(this.panel.viewColumn, preserveFocus);
      return;
    }
    const dist = vscode.Uri.joinPath(this.extension.extensionUri, 'dist');
    const panel = vscode.window.createWebviewPanel(
      viewType,
      'Assertpoint',
      { viewColumn: beside === undefined ? vscode.ViewColumn.Beside : beside + 1, preserveFocus },
      { enableScripts: true, enableForms: false, enableFindWidget: true, localResourceRoots: [dist] },
    );
    this.panel = panel;
    panel.iconPath = vscode.Uri.joinPath(this.extension.extensionUri, 'media', 'icon.png');
    this.lock.atFirstUse(panel);
    panel.webview.onDidReceiveMessage((message) => {
      void this.receive(message);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.listening = false;
    });
    panel.webview.html = pageHtml(panel.webview, dist);
  }

  closeIfUnasked(): void {
    if (!this.wasAskedFor) this.panel?.dispose();
  }

  update(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.listening) void this.panel?.webview.postMessage(this.sync.next(this.record()));
  }

  updateSoon(): void {
    if (!this.listening) return;
    this.timer ??= setTimeout(() => {
      this.update();
    }, updateInterval);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.afterReload.dispose();
    this.panel?.dispose();
  }

  private async receive(input: unknown): Promise<void> {
    const { pageMessageSchema } = await import('../../protocol/panel');
    const message = pageMessageSchema.safeParse(input).data;
    if (message?.type === 'ready') {
      this.listening = true;
      this.sync.restart();
      this.update();
    } else if (message?.type === 'load') {
      this.sync.want(message.key);
      this.update();
    } else if (message) {
      this.onRequest(message);
    }
  }
}

function pageHtml(webview: vscode.Webview, dist: vscode.Uri): string {
  const nonce = randomBytes(16).toString('base64');
  const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(dist, file)).toString();
  const policy = [
    "default-src 'none'",
    `style-src ${webview.cspSource}`,
    `font-src ${webview.cspSource}`,
    `script-src 'nonce-${nonce}'`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Assertpoint failure</title>
    <link rel="stylesheet" href="${address('webview.css')}">
    <script defer nonce="${nonce}" src="${address('webview.js')}"></script>
  </head>
  <body></body>
</html>`;
}
