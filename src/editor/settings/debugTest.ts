// The entry of launch.json with which Microsoft's Python extension debugs tests.

type Entry = Record<string, unknown>;

const isEntry = (value: unknown): value is Entry => typeof value === 'object' && value !== null;
const isForTests = ({ request, purpose }: Entry) =>
  request === 'test' || (Array.isArray(purpose) && purpose.includes('debug-test'));

/** The entry's section for this operating system overrides the rest, as in VS Code. */
export function findDebugTest(configurations: unknown, platform = process.platform): Entry {
  const entries: unknown[] = Array.isArray(configurations) ? configurations : [];
  const entry = entries.filter(isEntry).find(isForTests) ?? {};
  const own = entry[platform === 'win32' ? 'windows' : platform === 'darwin' ? 'osx' : 'linux'];
  return { ...entry, ...(isEntry(own) ? own : {}) };
}
