// Says at the top of the page what has come of a fix.
import { describeConfirmation, type Confirmation } from '../../protocol/confirmation';
import type { FixNews as News } from '../../protocol/panel';
import { send } from '../host';
import { Icon } from './controls';

function iconOf(confirmation: Confirmation): string {
  if (confirmation.state === 'started') return 'sync';
  if (confirmation.state === 'offered') return 'info';
  return confirmation.state === 'ended' && confirmation.differences.length === 0 ? 'check-all' : 'warning';
}

/** It is always on the page, because a screen reader announces only changes to a region that it knows. */
export function FixNews({ news: { passing, confirmation } = {} }: { news?: News }) {
  return (
    <div class="fix-news" aria-live="polite">
      {passing && (
        <p class="notice passing">
          <Icon name="pass-filled" />
          <span>{passing}</span>
        </p>
      )}
      {confirmation && (
        <p class="notice confirmation">
          <Icon name={iconOf(confirmation)} />
          <span>
            {describeConfirmation(confirmation)}{' '}
            {confirmation.state === 'offered' && (
              <button
                class="link"
                onClick={() => {
                  send({ type: 'repeat', mode: 'run', what: 'run' });
                }}
              >
                Confirm now
              </button>
            )}
          </span>
        </p>
      )}
    </div>
  );
}
