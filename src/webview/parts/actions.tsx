import type { Action, Failure } from '../../protocol/failure';
import type { Entry } from '../../protocol/panel';
import { send } from '../host';
import type { PageState } from '../model/state';
import { Icon } from './controls';

/** The three that the debug toolbar has too carry its icons. */
const buttons: Record<Action, { label: string; icon?: string; effect: string }> = {
  resume: { label: 'Resume', icon: 'run-errors', effect: 'Let the exception go on its way' },
  resumeAlike: { label: 'Resume all like this', effect: 'Resume' },
  skip: { label: 'Skip assert', icon: 'redo', effect: 'Go on at the next statement of this test' },
  xfail: { label: 'Mark xfail', icon: 'bookmark', effect: 'End the test xfailed and write the marker' },
  retry: { label: 'Retry', effect: 'Run the statement again' },
  skipAlways: {
    label: 'Skip for this run',
    effect: 'Skip, and do not pause at this statement again in this run',
  },
  skipTest: { label: 'Skip test', effect: 'End the test skipped' },
};
const order = Object.keys(buttons) as Action[];

export function Actions({ state, entry, failure }: { state: PageState; entry: Entry; failure: Failure }) {
  const obstacle = (action: Action) => {
    if (!entry.paused) return 'The run is not paused at this failure.';
    if (failure.actions.includes(action)) return undefined;
    return failure.unavailable[action] ?? 'It cannot work at this pause.';
  };
  const reasons = [...new Set(order.flatMap((action) => obstacle(action) ?? []))];
  const pause = entry.paused ? undefined : [...state.entries.values()].find((each) => each.paused);
  return (
    <>
      <div class="actions" role="group" aria-label="Actions">
        {order.map((action) => {
          const { label, icon, effect } = buttons[action];
          const reason = obstacle(action);
          const shortcut = state.shortcuts[action];
          return (
            // Not `disabled`: that would take the button, and its reason, away from the keyboard.
            <button
              key={action}
              class={action === 'resume' ? 'action primary' : 'action'}
              title={reason ?? (shortcut ? `${effect} (${shortcut})` : effect)}
              aria-disabled={reason !== undefined}
              onClick={() => {
                if (reason === undefined) send({ type: 'resolve', key: entry.key, action });
              }}
            >
              {icon && <Icon name={icon} />}
              {label}
            </button>
          );
        })}
      </div>
      {entry.paused &&
        reasons.map((reason) => (
          <p key={reason} class="obstacle">
            <strong>
              {order
                .filter((action) => obstacle(action) === reason)
                .map((action) => buttons[action].label)
                .join(', ')}
              :
            </strong>{' '}
            {reason}
          </p>
        ))}
      {pause && (
        <p class="obstacle">
          The run is paused at another failure.{' '}
          <button
            class="link"
            onClick={() => {
              send({ type: 'show', key: pause.key });
            }}
          >
            Go to the pause
          </button>
        </p>
      )}
    </>
  );
}
