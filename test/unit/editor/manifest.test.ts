// Holds package.json, the launch schema, the command table and docs/settings.md together.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import * as z from 'zod';
import apiTypes from '../../../node_modules/@types/vscode/package.json';
import manifest from '../../../package.json';
import { commandIds } from '../../../src/editor/commandIds';
import { settingNames } from '../../../src/editor/settings/buildLaunch';
import { actions, debugType, filterIds } from '../../../src/protocol/names';
import { launchSchema } from '../../../src/protocol/launch';

interface Schema {
  type?: unknown;
  enum?: string[];
  enumDescriptions?: string[];
  default?: unknown;
  markdownDescription?: string;
  scope?: string;
}

const { commands, keybindings, menus, configuration, debuggers } = manifest.contributes;
const settings: Record<string, Schema> = configuration.properties;
const attributes: Record<string, Schema> = debuggers[0]!.configurationAttributes.launch.properties;
const launch = z.toJSONSchema(launchSchema).properties as Record<string, Schema>;
const root = path.join(__dirname, '../../..');
const page = readFileSync(path.join(root, 'docs/settings.md'), 'utf8');

/** The cells of the table under a heading, without backticks. */
function table(heading: string): string[][] {
  const section = page.split(/^#+ /m).find((part) => part.startsWith(`${heading}\n`)) ?? '';
  const rows = section
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .slice(2);
  return rows.map((row) =>
    row
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.replaceAll('`', '').trim()),
  );
}

function assertSameItems(actual: unknown[], expected: readonly unknown[]): void {
  assert.deepEqual(actual.toSorted(), expected.toSorted());
}

test('the settings are those that a launch is built from, and those of the editor alone', () => {
  assertSameItems(
    Object.keys(settings),
    [...settingNames, 'projects', 'listTests', 'panel.open'].map((name) => `assertpoint.${name}`),
  );
  assertSameItems(Object.keys(configuration.properties['assertpoint.pauseOn'].properties), filterIds);
  for (const [name, { scope, markdownDescription, enum: values, enumDescriptions }] of Object.entries(
    settings,
  )) {
    assert.equal(scope, 'resource', name);
    assert.ok(markdownDescription, name);
    assert.equal(enumDescriptions?.length, values?.length, name);
  }
});

test('launch.json offers every attribute that the editor does not supply itself', () => {
  assert.equal(debuggers[0]?.type, debugType);
  assertSameItems(
    [
      ...Object.keys(attributes),
      'clientSaves',
      'configFrom',
      'coverage',
      'noDebug',
      'spares',
      'workspaceFolder',
      'xfailWriter',
    ],
    Object.keys(launch),
  );
});

test('settings and attributes have the types, values and defaults of the launch schema', () => {
  for (const [name, schema] of Object.entries(launch)) {
    const setting = settings[`assertpoint.${name}`];
    for (const declared of [setting, attributes[name]]) {
      if (declared) assert.deepEqual([declared.type, declared.enum], [schema.type, schema.enum], name);
    }
    // A launch that does not ask for a confirming run gets none. The editor asks, unless the user has said no.
    const ownDefault = name === 'confirmEdits' ? true : schema.default;
    if (setting) assert.deepEqual(setting.default, ownDefault ?? '', name);
  }
});

test('the manifest declares the command table, and names no other command', () => {
  const ids: string[] = Object.values(commandIds);
  assertSameItems(
    commands.map(({ command }) => command),
    ids,
  );
  for (const entry of [...keybindings, ...Object.values(menus).flat()]) {
    if (entry.command !== undefined) assert.ok(ids.includes(entry.command), entry.command);
    else assert.ok(entry.submenu in menus, entry.submenu);
  }
});

test('the welcome view and the walkthrough name commands and files that exist', () => {
  const { viewsWelcome, walkthroughs } = manifest.contributes;
  const ids: string[] = Object.values(commandIds);
  const linked = JSON.stringify([viewsWelcome, walkthroughs]).match(/(?<=command:)assertpoint[\w.]+/g);
  for (const command of linked!) assert.ok(ids.includes(command), command);
  const media = walkthroughs.flatMap(({ steps }) => steps.map(({ media }) => media.image ?? media.markdown));
  for (const file of [manifest.icon, ...media]) assert.ok(existsSync(path.join(root, file)), file);
});

test('the code is type-checked against the oldest VS Code that the manifest allows', () => {
  const minor = (version: string) => /\d+\.\d+/.exec(version)![0];
  assert.equal(minor(apiTypes.version), minor(manifest.engines.vscode));
});

test('each action has a key that works only at a pause that offers it', () => {
  assert.deepEqual(
    keybindings.map(({ command, when }) => [command, when]),
    actions.map((action) => [commandIds[action], `assertpoint.can.${action}`]),
  );
});

test('the settings page gives each setting with its default and its values', () => {
  const rows = table('Reference');
  assertSameItems(
    rows.map(([name]) => `assertpoint.${name}`),
    Object.keys(settings),
  );
  for (const [name, documented, meaning] of rows) {
    const setting = settings[`assertpoint.${name}`]!;
    assert.equal(documented, setting.default === '' ? 'unset' : JSON.stringify(setting.default), name);
    for (const value of setting.enum ?? []) assert.ok(meaning?.includes(value), `${name}: ${value}`);
  }
});

test('the settings page gives the attributes that are no settings, and each command with its key', () => {
  assertSameItems(
    table('Launch configurations').map(([name]) => name),
    Object.keys(attributes).filter((name) => !settingNames.includes(name)),
  );
  const keyOf = (id: string) => keybindings.find(({ command }) => command === id)?.key ?? '';
  assertSameItems(
    table('Commands and keys').map(([title, id, key]) => [title, id, key?.toLowerCase()].join()),
    commands.map(({ title, command }) => [title, command, keyOf(command)].join()),
  );
});
