import fs from 'node:fs';

/** Counts the test cases in a JUnit report. node:test, pytest and Playwright all write one. */
export function countCases(report) {
  const counts = { passed: 0, failed: 0, skipped: 0 };
  const xml = fs.existsSync(report) ? fs.readFileSync(report, 'utf8') : '';
  const markup = xml.replace(/<!\[CDATA\[.*?\]\]>|<!--.*?-->/gs, '');
  for (const testCase of markup.split(/<testcase\b/).slice(1)) {
    if (/<(failure|error)\b/.test(testCase)) counts.failed++;
    else if (/<skipped\b/.test(testCase)) counts.skipped++;
    else counts.passed++;
  }
  return counts;
}
