// The pytest plugins that parity covers. Each has a project of its name in plugins/.

export interface Plugin {
  name: string;
  version: string;
  /** What its project needs besides. */
  needs?: string[];
  /** For a plugin that the newest pytest does not load, or that breaks on it. */
  pytest?: string;
}

export const plugins: Plugin[] = [
  { name: 'pytest-cov', version: '7.1.0' },
  { name: 'pytest-xdist', version: '3.9.0' },
  { name: 'pytest-asyncio', version: '1.5.0' },
  { name: 'pytest-mock', version: '3.17.0' },
  { name: 'pytest-timeout', version: '2.4.0' },
  { name: 'pytest-rerunfailures', version: '16.7' },
  { name: 'pytest-django', version: '4.14.0', needs: ['Django==5.2.20'] },
  { name: 'pytest-html', version: '4.2.0' },
  { name: 'pytest-metadata', version: '3.1.1' },
  { name: 'pytest-env', version: '1.8.5' },
  { name: 'pytest-json-report', version: '1.5.0' },
  { name: 'pytest-benchmark', version: '5.3.1' },
  { name: 'pytest-split', version: '0.11.0' },
  { name: 'pytest-randomly', version: '5.1.0' },
  { name: 'pytest-sugar', version: '1.1.1' },
  { name: 'pytest-order', version: '1.5.0' },
  { name: 'pytest-repeat', version: '0.9.4' },
  { name: 'pytest-forked', version: '1.7.5', pytest: '8.4.2' },
  { name: 'pytest-socket', version: '0.8.1' },
  { name: 'pytest-check', version: '3.0.3' },
  { name: 'pytest-subtests', version: '0.15.0', pytest: '8.4.2' },
  { name: 'pytest-instafail', version: '0.5.0' },
  { name: 'pytest-httpx', version: '0.36.2' },
  { name: 'pytest-dependency', version: '0.6.1' },
  { name: 'pytest-bdd', version: '9.0.1' },
  { name: 'anyio', version: '4.16.0' },
  { name: 'hypothesis', version: '6.170.15' },
  { name: 'requests-mock', version: '1.12.1' },
  { name: 'syrupy', version: '7.0.1' },
  { name: 'Faker', version: '40.54.0' },
  { name: 'pytest-freezer', version: '0.4.9' },
  { name: 'typeguard', version: '4.6.0' },
  { name: 'flaky', version: '3.8.1' },
  { name: 'pytest-retry', version: '1.7.0' },
  { name: 'pytest-trio', version: '0.8.0' },
  { name: 'pytest-assume', version: '2.4.3' },
];
