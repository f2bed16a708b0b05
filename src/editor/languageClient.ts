// A bundle of its own, dist/languageClient.js: it is larger than the rest of the extension, and can load later.
export { LanguageClient, TransportKind } from 'vscode-languageclient/node';
