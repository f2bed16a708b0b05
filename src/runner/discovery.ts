import * as errors from '../protocol/errors';
import type { Launch } from '../protocol/launch';
import type { Framework, TestCase } from '../protocol/result';
import type { Message } from './channel/channel';
import { describeExit } from './process/exits';
import { PythonProcess } from './process/pythonProcess';

export interface CollectionError {
  id: string;
  path: string;
  line?: number;
  message: string;
}

export interface Discovery {
  python: string;
  framework: Framework;
  errors: CollectionError[];
}

export interface DiscoveryOptions {
  signal?: AbortSignal;
  onTests(tests: TestCase[]): void;
  /** Tests of a large suite as pytest meets them, before its options and plugins have left any out. */
  onPreview?: (tests: TestCase[]) => void;
}

/** Passed, some files broken, or no tests at all. */
const orderlyExitCodes = [0, 1, 5];

export async function discover(launch: Launch, options: DiscoveryOptions): Promise<Discovery> {
  options.signal?.throwIfAborted();
  const collectionErrors: CollectionError[] = [];
  const problems: string[] = [];
  const state: { found?: Omit<Discovery, 'errors'> } = {};

  const receive = (message: Message) => {
    if (message.type === 'join') return { ...python.options, preview: options.onPreview !== undefined };
    if (message.type === 'collected') options.onTests(message.tests);
    if (message.type === 'preview') options.onPreview?.(message.tests);
    if (message.type === 'problem') problems.push(message.message);
    if (message.type === 'fault')
      problems.push(`Assertpoint itself failed. Please report it:\n${message.text}`);
    if (message.type === 'environment' && message.framework !== 'program') {
      state.found = { python: message.python, framework: message.framework };
    }
    if (message.type === 'uncollected' && message.report.outcome !== 'skipped') {
      const { testId: id, path, line, report } = message;
      collectionErrors.push({ id, path, line, message: report.text ?? '' });
    }
    return undefined;
  };
  const python: PythonProcess = new PythonProcess(
    { ...launch, program: undefined, configFrom: 'project' },
    'discover',
    {
      connected: () => undefined,
      printed: () => undefined,
      notice: () => undefined,
      received: (_, message) => receive(message),
      dropped: (reason) => problems.push(`Test discovery sent something unreadable (${reason}).`),
    },
  );

  const stop = () => void python.stop();
  options.signal?.addEventListener('abort', stop);
  const code = await python.run().finally(() => options.signal?.removeEventListener('abort', stop));
  options.signal?.throwIfAborted();
  if (problems.length > 0) throw errors.discoveryProblems(problems);
  if (python.loss) throw errors.discoveryConnectionLost(python.loss);
  if (!state.found || !python.isDone || !orderlyExitCodes.includes(code)) {
    throw errors.discoveryFailed(describeExit(code), python.lastOutput.trim());
  }
  return { ...state.found, errors: collectionErrors };
}
