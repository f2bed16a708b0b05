// The items of one project: directories, files, classes, functions, cases and subtests.
import * as path from 'node:path';
import * as vscode from 'vscode';
import type { TestCase } from '../../../protocol/result';
import { isWithin } from '../../containment';
import { asLabel } from '../../plainText';
import { Backlog } from './backlog';
import { descendants, itemId, type TestNode } from './node';
import type { Project } from './project';

/** The node is stored on the item itself, because a WeakMap of this size would lengthen every garbage collection. */
const nodeKey = Symbol('node');

export function nodeOf(item: vscode.TestItem & { [nodeKey]?: TestNode }): TestNode | undefined {
  return item[nodeKey];
}

export class TestTree {
  readonly root: TestNode;
  /** The number of the latest discovery. Tests that a run brings in count as seen by it. */
  generation = 1;
  readonly backlog = new Backlog(this);
  private isDisposed = false;
  private readonly byId = new Map<string, TestNode>();
  /** By the editor's spelling of the path, and by the runner's: they differ in a drive letter's case. */
  private readonly byPath = new Map<string, TestNode>();

  constructor(
    private readonly controller: vscode.TestController,
    readonly project: Project,
  ) {
    const item = controller.createTestItem(project.id, asLabel(project.name), project.uri);
    this.root = {
      kind: 'folder',
      key: '',
      item,
      parent: undefined,
      children: new Map(),
      path: project.root,
      seen: 0,
    };
    Object.defineProperty(item, nodeKey, { value: this.root });
  }

  /** How many tests have an item. */
  get size(): number {
    return this.byId.size;
  }

  get files(): TestNode[] {
    return [...new Set(this.byPath.values())].filter(({ kind }) => kind === 'file');
  }

  /** A folder that the user did not list as a project has a row only while there is something to show in it. */
  showRootIfNeeded(): void {
    // Unfinished work must not bring the row back, or remove the row of the tree that replaced this tree.
    if (this.isDisposed) return;
    const { item, children } = this.root;
    if (children.size === 0 && !item.error && !this.project.isListed) this.controller.items.delete(item.id);
    else if (!this.controller.items.get(item.id)) this.controller.items.add(item);
  }

  find(file: string): TestNode | undefined {
    return this.byPath.get(file);
  }

  testOf(id: string): TestCase | undefined {
    return this.byId.get(id)?.test;
  }

  file(file: string): TestNode {
    const known = this.byPath.get(file);
    if (known) return known;
    const { fsPath } = vscode.Uri.file(file);
    const relative = path.relative(this.root.path, fsPath);
    const parts = isWithin(this.root.path, fsPath) ? relative.split(path.sep).filter(Boolean) : [relative];
    let node = this.root;
    for (const [index, part] of parts.entries()) {
      const uri = vscode.Uri.file(path.resolve(node.item.uri?.fsPath ?? '', part));
      node = this.child(node, index === parts.length - 1 ? 'file' : 'directory', part, part, { own: uri });
      this.byPath.set(uri.fsPath, node);
    }
    if (file !== fsPath && node !== this.root) {
      node.path = file;
      this.byPath.set(file, node);
    }
    this.showRootIfNeeded();
    return node;
  }

  /** Finds or adds a class or function. */
  definition(file: TestNode, names: string[]): TestNode {
    return names.reduce((parent, name) => this.child(parent, 'definition', name, name), file);
  }

  /** Finds or adds a test that the runner reported. */
  add(test: TestCase, generation = this.generation): TestNode {
    const node = this.byId.get(test.id) ?? this.placeFor(test, generation);
    if (node.test) this.byId.delete(node.test.id);
    node.test = test;
    this.byId.set(test.id, node);
    this.markSeen(node, generation);

    const tags = test.tags ?? [];
    if (tags.join() !== node.item.tags.map(({ id }) => id).join()) {
      node.item.tags = tags.map((tag) => new vscode.TestTag(tag));
    }
    const definition = test.case === undefined ? node : (node.parent ?? node);
    if (!definition.placedBySource) place(definition, rangeOf(test));
    place(node, definition.item.range);
    return node;
  }

  /** F5 names its tests to pytest, which may then choose another root, and so give them other ids. */
  addFromRun(test: TestCase): TestNode {
    if (this.testOf(test.id)?.path === test.path || !test.id.includes('::')) return this.add(test);
    const label = test.case === undefined ? [] : [`${test.names.at(-1)}[${test.case}]`];
    const known = [...test.names, ...label].reduce(
      (node, key) => node?.children.get(key),
      this.find(test.path),
    )?.test;
    const fileOf = (id: string) => id.split('::', 1)[0];
    return this.add(known && fileOf(known.id) !== fileOf(test.id) ? { ...test, id: known.id } : test);
  }

  subtest(test: TestNode, key: string, label: string): TestNode {
    return this.child(test, 'subtest', key, label);
  }

  markSeen(node: TestNode, generation: number): void {
    for (let each: TestNode | undefined = node; each && each.seen < generation; each = each.parent) {
      each.seen = generation;
    }
  }

  /** Directories that this leaves empty go too. */
  remove(node: TestNode): void {
    const { parent } = node;
    if (parent?.children.get(node.key) !== node) return;
    for (const each of descendants(node)) {
      if (each.test) this.byId.delete(each.test.id);
      if (each.kind !== 'file' && each.kind !== 'directory') continue;
      this.byPath.delete(each.path);
      this.byPath.delete(each.item.uri?.fsPath ?? '');
    }
    parent.children.delete(node.key);
    parent.item.children.delete(node.item.id);
    if (parent.kind === 'directory' && parent.children.size === 0) this.remove(parent);
    if (parent.kind === 'folder') this.showRootIfNeeded();
  }

  dispose(): void {
    this.isDisposed = true;
    this.controller.items.delete(this.root.item.id);
  }

  private placeFor(test: TestCase, generation: number): TestNode {
    const file = this.file(test.path);
    const name = test.names.at(-1) ?? test.id;
    let parent = this.definition(file, test.names.slice(0, -1));
    let label = name;
    let range = rangeOf(test);
    if (test.case !== undefined) {
      parent = this.child(parent, 'definition', name, name, { range });
      range = parent.item.range;
      label = `${name}[${test.case}]`;
      // The parent was a plain test until it was parametrized.
      if (parent.test) this.byId.delete(parent.test.id);
      parent.test = undefined;
    }
    const node = this.child(parent, 'definition', label, label, { range });
    // Two ids can share a name, as when a suite holds a test twice.
    return node.test && node.seen >= generation
      ? this.child(parent, 'definition', `${label} ${test.id}`, label)
      : node;
  }

  private child(
    parent: TestNode,
    kind: TestNode['kind'],
    key: string,
    label: string,
    { own, range }: { own?: vscode.Uri; range?: vscode.Range } = {},
  ): TestNode {
    const existing = parent.children.get(key);
    if (existing) return existing;
    const item = this.controller.createTestItem(
      itemId(parent.item.id, key),
      asLabel(label),
      own ?? parent.item.uri,
    );
    const node: TestNode = {
      kind,
      key,
      item,
      parent,
      children: new Map(),
      path: own?.fsPath ?? parent.path,
      seen: 0,
    };
    Object.defineProperty(item, nodeKey, { value: node });
    // Once the item is in the tree, each change to it is a separate message to the window.
    if (range) item.range = range;
    parent.children.set(key, node);
    parent.item.children.add(item);
    return node;
  }
}

function rangeOf({ line }: TestCase): vscode.Range | undefined {
  return line === undefined ? undefined : new vscode.Range(line - 1, 0, line - 1, 0);
}

/** Every assignment to an item is sent to the window, changed or not. */
export function place({ item }: TestNode, range: vscode.Range | undefined): void {
  if (range && !item.range?.isEqual(range)) item.range = range;
}

/** Shows a note beside the label. VS Code gives a screen reader the note in place of the label. */
export function annotate({ item }: TestNode, note: string | undefined): void {
  const spoken = note && vscode.workspace.getConfiguration('editor').get('accessibilitySupport') === 'on';
  // Undefined would not reach the window, and the earlier note would stay.
  const description = spoken ? `${item.label}, ${note}` : (note ?? '');
  if ((item.description ?? '') !== description) item.description = description;
}
