// The catalogue of every error that a user can cause. Each message gives the cause and then the remedy.
// Clients may rely on an id, so never change or reuse one. The extension activates with these files: import no parser.
export * from './session';
export * from './rewind';
export * from './python';
export * from './launcher';
export * from './editor';
export * from './source';
