import * as vscode from 'vscode';

/**
 * Opens the Markdown preview, which shows local pictures and follows local links. The extension's page does
 * neither.
 */
export async function openManual(extension: vscode.Uri): Promise<void> {
  await vscode.commands.executeCommand(
    'markdown.showPreview',
    vscode.Uri.joinPath(extension, 'dist/manual/README.md'),
  );
}
