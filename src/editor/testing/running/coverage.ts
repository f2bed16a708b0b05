import * as vscode from 'vscode';
import type { FileCoverage } from '../../../protocol/coverage';

const details = new WeakMap<vscode.FileCoverage, vscode.StatementCoverage[]>();

export function toFileCoverage({ path, executed, missing, branches }: FileCoverage): vscode.FileCoverage {
  const statement = (line: number, ran: boolean) =>
    [line, new vscode.StatementCoverage(ran, new vscode.Position(Math.max(line - 1, 0), 0))] as const;
  const statements = new Map([
    ...executed.map((line) => statement(line, true)),
    ...missing.map((line) => statement(line, false)),
  ]);
  for (const { line, to, taken } of branches) {
    const label = to < 0 ? 'out of the function' : `to line ${to}`;
    statements.get(line)?.branches.push(new vscode.BranchCoverage(taken, undefined, label));
  }
  const coverage = vscode.FileCoverage.fromDetails(vscode.Uri.file(path), [...statements.values()]);
  details.set(coverage, [...statements.values()]);
  return coverage;
}

export function detailsOf(coverage: vscode.FileCoverage): vscode.StatementCoverage[] {
  return details.get(coverage) ?? [];
}
