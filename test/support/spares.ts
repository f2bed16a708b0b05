// An environment whose spare Pythons make themselves known.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, watch } from 'node:fs';
import { Project, python } from './project';

const purelib = (interpreter: string) =>
  execFileSync(interpreter, ['-c', 'import sysconfig; print(sysconfig.get_path("purelib"))'], {
    encoding: 'utf8',
  }).trim();

export class WatchedEnvironment {
  private readonly home = new Project({ 'spares/.keep': '' });
  private readonly seen = new Set(['.keep']);
  readonly python = this.home.path('venv/bin/python');
  private readonly packages: string;

  /** It also has the packages of the tests' own Python. */
  constructor() {
    execFileSync(python, ['-m', 'venv', '--without-pip', this.home.path('venv')]);
    this.packages = purelib(this.python).slice(this.home.root.length);
    const note = `open(${JSON.stringify(this.home.path('spares'))} + f"/{os.getpid()}", "w").close()`;
    this.install(
      'watch.pth',
      `${purelib(python)}\nimport os; os.environ.get("ASSERTPOINT_CHANNEL") == "spare" and ${note}`,
    );
  }

  install(file: string, content: string): void {
    this.home.write(`${this.packages}/${file}`, content);
  }

  /** The process id of the next spare that starts. */
  async nextSpare(): Promise<number> {
    const watcher = watch(this.home.path('spares'));
    try {
      for (;;) {
        const name = readdirSync(this.home.path('spares')).find((each) => !this.seen.has(each));
        if (name && this.seen.add(name)) return Number(name);
        await once(watcher, 'change', { signal: AbortSignal.timeout(60_000) });
      }
    } finally {
      watcher.close();
    }
  }
}
