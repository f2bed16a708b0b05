// Why a branch of "How it got here" is bold. It stands near the top, since a small panel has the tree far down.
import { reasonsIn } from '../../protocol/calls';
import type { Failure } from '../../protocol/failure';
import { send } from '../host';
import { shortPlace } from '../model/wording';

export function CallReasons({ owner, failure }: { owner: number; failure: Failure }) {
  const { outline = [], raisedAt } = failure;
  // The page shows that statement anyway, with its values.
  const isShownBelow = (path: string, line: number) => path === raisedAt?.path && line === raisedAt.firstLine;
  return (
    <>
      {reasonsIn(outline).map(({ call, reason: { text, line, source, step } }) => (
        <p class="call-reason" key={step}>
          <span>
            <strong>{call.name}</strong> {text}, at{' '}
            <button class="link" onClick={() => send({ type: 'goTo', key: owner, call: call.id, step })}>
              {shortPlace({ path: call.path, line })}
            </button>
          </span>
          {source && !isShownBelow(call.path, line) && <code title={source}>{source}</code>}
        </p>
      ))}
    </>
  );
}
