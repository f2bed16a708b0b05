import type { Page } from '@playwright/test';
import type { Project } from '../support/project';
import { BreakpointsView } from './breakpointsView';
import { Debugger } from './debugger';
import { Editor } from './editor';
import { Terminal } from './terminal';
import { TestingView } from './testingView';
import { TestResults } from './testResults';
import { Workbench } from './workbench';

/** One window, and the page objects for its parts. */
export class VSCode {
  readonly workbench: Workbench;
  readonly editor: Editor;
  readonly testing: TestingView;
  readonly results: TestResults;
  readonly terminal: Terminal;
  readonly debug: Debugger;
  readonly breakpoints: BreakpointsView;

  constructor(
    readonly page: Page,
    readonly project: Project,
  ) {
    this.workbench = new Workbench(page);
    this.editor = new Editor(page, this.workbench, project);
    this.testing = new TestingView(page, this.workbench);
    this.results = new TestResults(page, this.workbench);
    this.terminal = new Terminal(page);
    this.debug = new Debugger(page, this.workbench);
    this.breakpoints = new BreakpointsView(page, this.workbench);
  }

  async open(url: string): Promise<void> {
    await this.page.goto(url);
    await this.workbench.ready();
  }

  /** Between tests: no session, no editors. Files, breakpoints and test results stay. */
  async tidy(): Promise<void> {
    await this.debug.stopIfRunning();
    await this.workbench.closeEditors();
  }

  async close(): Promise<void> {
    // Leaving the page tells the server to end this window's extension host.
    this.page.on('dialog', (dialog) => void dialog.accept());
    await this.page.goto('about:blank');
    await this.page.context().close();
  }
}
