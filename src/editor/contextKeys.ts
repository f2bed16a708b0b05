// The keys that `when` clauses in package.json read.
import * as vscode from 'vscode';
import type { Action } from '../protocol/failure';
import type { Framework } from '../protocol/result';

type ContextKeys = Record<`can.${Action}`, boolean> & {
  paused: boolean;
  recorded: boolean;
  discovering: boolean;
  discoveredWith: Framework | '';
  lacksInterpreter: boolean;
  lacksRunner: boolean;
  cursorOnAssertion: boolean;
  filesWithAssertions: string[];
  assertionLines: number[];
  failedTests: string[];
  xpassedTests: string[];
};

const sent = new Map<string, string>();

export function setContext<Key extends keyof ContextKeys>(key: Key, value: ContextKeys[Key]): void {
  const text = JSON.stringify(value);
  if (sent.get(key) === text) return;
  sent.set(key, text);
  void vscode.commands.executeCommand('setContext', `assertpoint.${key}`, value);
}
