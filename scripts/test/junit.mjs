import fs from 'node:fs';

const entities = { lt: '<', gt: '>', quot: '"', apos: "'", amp: '&' };

function attribute(markup, name) {
  const value = new RegExp(`\\s${name}="([^"]*)"`).exec(markup)?.[1] ?? '';
  return value.replace(/&(\w+);/g, (whole, entity) => entities[entity] ?? whole);
}

/** Counts the test cases in a JUnit report, and names the failed ones. node:test, pytest and Playwright all write one. */
export function readCases(report) {
  const cases = { passed: 0, failed: 0, skipped: 0, failures: [] };
  const xml = fs.existsSync(report) ? fs.readFileSync(report, 'utf8') : '';
  const markup = xml.replace(/<!\[CDATA\[.*?\]\]>|<!--.*?-->/gs, '');
  for (const testCase of markup.split(/<testcase\b/).slice(1)) {
    const failure = /<(?:failure|error)\b.*/s.exec(testCase)?.[0];
    if (failure) {
      cases.failed++;
      const [gist] = attribute(failure, 'message').split(/\n|&#10;/);
      cases.failures.push(`${attribute(testCase, 'name')}: ${gist.slice(0, 200)}`);
    } else if (/<skipped\b/.test(testCase)) cases.skipped++;
    else cases.passed++;
  }
  return cases;
}
