// Projects in test/adapter/cases say in comments where each test must pause.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { Project, repository } from './project';
import { shortName, type Session, type Stop } from './session';

export function caseProject(name: string): Project {
  const folder = path.join(repository, 'test/adapter/cases', name);
  const files = readdirSync(folder).filter((file) => file.endsWith('.py'));
  return new Project(Object.fromEntries(files.map((file) => [file, readFileSync(path.join(folder, file))])));
}

const label = (testId: string | null) => shortName(testId).replace(/^test_(?!import)/, '');

/** The marks of the tests that ran. */
export function expectedPauses({ project, results }: Session): string[] {
  const ran = new Set(Object.values(results).map((result) => label(result.testId)));
  const files = readdirSync(project.root).filter((file) => file.endsWith('.py'));
  return files
    .flatMap((file) =>
      project
        .read(file)
        .split('\n')
        .flatMap((line, index) => {
          const [, how, tests = ''] = /# (pause|post-mortem): ([^#]+)/.exec(line) ?? [];
          const names = tests
            .trim()
            .split(', ')
            .filter((name) => ran.has(name));
          return names.map((name) => `${name}: ${how} at ${file}:${index + 1}`);
        }),
    )
    .sort();
}

export function actualPauses(stops: Stop[]): string[] {
  return stops
    .map(({ failure, frames: [top] }) => {
      const place = `${path.basename(top?.source?.path ?? 'nowhere')}:${top?.line}`;
      return `${label(failure.testId)}: ${failure.live ? 'pause' : 'post-mortem'} at ${place}`;
    })
    .sort();
}
