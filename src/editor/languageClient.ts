// A separate bundle, dist/languageClient.js. It is larger than the rest of the extension, and can load later.
export { LanguageClient, TransportKind } from 'vscode-languageclient/node';
