// The link that runs the test again with a recording, and pauses where the exception is raised.
import type { Failure } from '../../protocol/failure';
import type { Entry } from '../../protocol/panel';
import { send } from '../host';

function reasonFor({ exception, kind, outline }: Failure): string | undefined {
  const raising = exception.frames.findLast(({ library }) => !library);
  const ended = kind !== 'background' && raising?.ended ? `${raising.name}()` : undefined;
  if (outline) return ended && `${ended} has ended, and its clean-ups have run.`;
  return `This test was not recorded${ended ? `, and ${ended} has ended` : ''}.`;
}

export function RaiseOffer({ entry, failure }: { entry: Entry; failure: Failure }) {
  const reason = reasonFor(failure);
  if (!reason || !entry.paused || !failure.actions.includes('restartTest')) return null;
  return (
    <p class="quiet raise-offer">
      {reason}{' '}
      <button
        class="link"
        title="Runs the test again with a recording, and pauses where this exception is raised"
        onClick={() => send({ type: 'resolve', key: entry.key, action: 'restartTest', atRaise: true })}
      >
        {failure.outline ? 'Restart test and pause at the raise' : 'Restart test with a recording'}
      </button>
    </p>
  );
}
