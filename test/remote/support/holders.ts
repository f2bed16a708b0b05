// Tells when processes on another side have ended. They hold a named pipe of the project open.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import type { Project } from '../../support/project';

/** A test that leaves a daemon and a child, neither of which knows of the run, and then fails. */
export const leavingChildren = `
  import os, subprocess

  def test_first():
      pass

  def test_second():
      with open("held", "w") as held:
          subprocess.Popen(["sleep", "600"], stdout=held)
          subprocess.run(["sh", "-c", "setsid sleep 600 &"], stdout=held)
          try:
              assert False
          finally:
              open("torn down", "w").close()
`;

export async function whenAllLetGo(project: Project): Promise<void> {
  execFileSync('mkfifo', [project.path('held')]);
  await once(createReadStream(project.path('held')).resume(), 'end');
}
