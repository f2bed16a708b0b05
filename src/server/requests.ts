// Answers Assertpoint's own requests.
import { messageOf } from '../protocol/userError';
import type { ServerRequests, XfailPlan } from '../protocol/lsp';
import { assertionAt, findAssertions, statementAt } from './assertions/find';
import { checkCondition } from './condition';
import type { PythonParser } from '../python/parser';
import type { PythonSource } from '../python/source';
import { findTests } from './tests';
import { planRemoval } from './xfail/remove';
import { planWrappedMark } from './xfail/wrap';

export type RequestHandlers = {
  [Method in keyof ServerRequests]: (
    params: ServerRequests[Method]['params'],
  ) => ServerRequests[Method]['result'];
};

/** `read` gives a document's text, or throws an error that says why it cannot. */
export function requestHandlers(parser: PythonParser, read: (uri: string) => string): RequestHandlers {
  const parse = (uri: string) => parser.parse(read(uri));
  const plan = (uri: string, make: (source: PythonSource) => XfailPlan): XfailPlan => {
    let text;
    try {
      text = read(uri);
    } catch (error) {
      return { status: 'impossible', message: messageOf(error) };
    }
    return make(parser.parse(text));
  };
  return {
    'assertpoint/tests': ({ uri }) => findTests(parse(uri)),
    'assertpoint/assertions': ({ uri }) => findAssertions(parse(uri)),
    'assertpoint/assertionAt': ({ uri, position }) => assertionAt(parse(uri), position.line),
    'assertpoint/statementAt': ({ uri, position }) => statementAt(parse(uri), position.line),
    'assertpoint/checkCondition': ({ condition }) => checkCondition(parser, condition),
    'assertpoint/markXfail': ({ uri, target, reason }) =>
      plan(uri, (source) => planWrappedMark(parser, source, target, reason)),
    'assertpoint/removeXfail': ({ uri, target }) => plan(uri, (source) => planRemoval(source, target)),
  };
}
