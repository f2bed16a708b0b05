// The floors of src/, as in docs/architecture.md. Type-only and dynamic imports count like any other.

/** What each part of src/ may import of the others. A part that is not listed may import none. */
const floors = {
  'cli.ts': ['adapter/', 'cli/', 'protocol/'],
  'extension.ts': ['editor/', 'protocol/'],
  'editor/': ['runner/', 'webview/diff/', 'webview/model/', 'protocol/'],
  'adapter/': ['runner/', 'rewind/', 'server/xfail/writeMarks.ts', 'protocol/'],
  'cli/': ['runner/', 'protocol/'],
  'runner/': ['rewind/', 'python/grammar.ts', 'protocol/'],
  'rewind/': ['python/syntax.ts', 'protocol/'],
  'server/': ['python/', 'protocol/'],
  'python/': ['protocol/'],
  'webview/': ['protocol/'],
  'protocol/': [],
};

const inSrc = (...parts) => parts.map((part) => `^src/${part}`);
const inTesting = (...parts) => inSrc(...parts.map((part) => `editor/testing/${part}`));
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    forbid('no-circles', {}, { circular: true }),
    // An import that is not resolved would slip past the other rules.
    forbid('resolvable', {}, { couldNotResolve: true }),
    ...Object.entries(floors).map(([part, below]) =>
      forbid('floors', { path: inSrc(part) }, { path: '^src/', pathNot: inSrc(part, ...below) }),
    ),
    forbid('floors', { path: '^src/', pathNot: inSrc(...Object.keys(floors)) }, { path: '^src/' }),
    ...['discovery/', 'running/', 'tree/'].map((part) =>
      forbid(
        'testing-floors',
        { path: inTesting(part) },
        { path: inTesting(''), pathNot: inTesting(part, 'tree/') },
      ),
    ),
    forbid(
      'shared-with-the-host',
      { path: inSrc('webview/diff/', 'webview/model/') },
      {
        path: [...inSrc('webview/'), 'node_modules/preact/'],
        pathNot: inSrc('webview/diff/', 'webview/model/'),
      },
    ),
    forbid(
      'vscode-only-in-editor',
      { pathNot: inSrc('editor/', 'extension.ts') },
      { path: 'node_modules/(@types/vscode|vscode-languageclient)/' },
    ),
    forbid(
      'dap-only-in-adapter',
      { pathNot: inSrc('adapter/', 'editor/') },
      { path: 'node_modules/@vscode/debug' },
    ),
    forbid(
      'no-control-channel-in-editor',
      { path: inSrc('editor/', 'extension.ts') },
      { path: inSrc('runner/channel/channel.ts', 'protocol/runtime.ts') },
    ),
  ],
  options: {
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'types', 'default'],
      mainFields: ['main', 'types'],
    },
  },
};
