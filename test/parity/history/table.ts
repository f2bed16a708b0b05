// Published projects whose releases are replayed as fixes.
import { newestPytest, suites } from '../../suites/table';

export interface History {
  name: string;
  /** The package's folder. A fix is all that the later release changes in it. */
  source: string;
  tests: string;
  /** Beside pytest and the last of the releases. */
  needs?: string[];
  /** For pytest, which loads no plugin by itself. */
  options?: string;
  /** Consecutive on PyPI, oldest first. */
  releases: string[];
}

const words = (text: string) => text.trim().split(/\s+/);

export const neededBy = ({ name, releases, needs = [] }: History) => [
  newestPytest,
  `${name}==${releases.at(-1)}`,
  ...needs,
];

export const histories: History[] = [
  {
    name: 'marshmallow',
    source: 'src/marshmallow',
    tests: 'tests',
    needs: ['simplejson==4.3.0', 'tzdata==2026.6'],
    releases: words(`3.23.0 3.23.1 3.23.2 3.23.3 3.24.0 3.24.1 3.24.2 3.25.0 3.25.1 3.26.0 3.26.1 3.26.2
      4.0.0 4.0.1 4.1.0 4.1.1 4.1.2 4.2.0 4.2.1 4.2.2 4.2.3 4.2.4 4.3.0 4.3.1 4.4.0`),
  },
  {
    name: 'click',
    source: 'src/click',
    tests: 'tests',
    // Its config makes errors of warnings, and some releases predate this one.
    options: '-W ignore::pytest.PytestRemovedIn10Warning',
    releases: words('8.2.0 8.2.1 8.3.0 8.3.1 8.3.2 8.3.3 8.4.0 8.4.1 8.4.2 8.5.0 8.5.1'),
  },
  {
    name: 'sqlparse',
    source: 'sqlparse',
    tests: 'tests',
    releases: words('0.4.4 0.5.0 0.5.1 0.5.2 0.5.3 0.5.4 0.5.5 0.6.0 0.6.1'),
  },
  {
    name: 'tomlkit',
    source: 'tomlkit',
    tests: 'tests',
    needs: ['pyyaml==6.0.5'],
    releases: words(
      '0.11.4 0.11.5 0.11.6 0.11.7 0.11.8 0.12.0 0.12.1 0.12.2 0.12.3 0.12.4 0.12.5 0.13.0 0.13.1 0.13.2 0.13.3 0.14.0 0.15.0 0.15.1 0.15.2 0.15.3',
    ),
  },
  {
    name: 'more-itertools',
    source: 'more_itertools',
    tests: 'tests',
    releases: words('10.0.0 10.1.0 10.2.0 10.3.0 10.4.0 10.5.0 10.6.0 10.7.0 10.8.0 11.0.0 11.0.1'),
  },
  {
    name: 'django-axes',
    source: 'axes',
    tests: 'tests',
    needs: ['pytest-django==4.14.0', 'Django==5.2.20', 'django-ipware==9.0.1'],
    // Its own options measure coverage.
    options: '-p pytest_django.plugin -o addopts=',
    releases: words(
      '6.3.0 6.3.1 6.4.0 6.5.0 6.5.1 6.5.2 7.0.0 7.0.1 7.0.2 7.1.0 8.0.0 8.1.0 8.2.0 8.3.0 8.3.1 9.0.0 9.1.0',
    ),
  },
  {
    name: 'flask-security',
    source: 'flask_security',
    tests: 'tests',
    needs: suites.find(({ name }) => name === 'flask-security')!.needs,
    // They need other ORMs.
    options: '-k "not mongo and not peewee"',
    releases: words('5.8.0 5.8.1 5.8.2 5.8.3 5.9.0 5.9.1 5.9.2'),
  },
];
