import type { Action, Failure } from '../../protocol/failure';
import type { Entry } from '../../protocol/panel';
import { send } from '../host';
import type { PageState } from '../model/state';
import { repeatIcons, repeatVerbs } from '../model/wording';
import { Icon } from './controls';
import { Menu } from './menu';

const buttons: Record<Action, { label: string; icon?: string; effect: string }> = {
  resume: { label: 'Resume', icon: 'run-errors', effect: 'Let the exception propagate' },
  resumeAlike: {
    label: 'Resume all like this',
    effect: 'Resume, and do not pause again in this run for this type of exception from this statement',
  },
  skip: { label: 'Skip assert', icon: 'redo', effect: 'Continue at the next statement of this test' },
  xfail: { label: 'Mark xfail', effect: 'End the test xfailed and write the marker' },
  tryFix: { label: 'Try the fix', icon: 'wrench', effect: 'Save your edits and run this test with them' },
  retry: { label: 'Retry', icon: 'refresh', effect: 'Run the statement again, with your edits' },
  restartTest: {
    label: 'Restart test',
    icon: 'debug-restart-frame',
    effect: 'Run this test again from its setup, with your edits',
  },
  skipAlways: {
    label: 'Skip for this run',
    effect: 'Skip, and do not pause at this statement again in this run',
  },
  skipTest: { label: 'Skip test', effect: 'End the test skipped' },
};
const usualOrder = Object.keys(buttons) as Action[];
/** The others are in the menu, so that a new action does not lengthen the row. */
const mainButtons = 3;

/** After an edit, Try the fix comes first. A script has only Retry. */
function orderAt({ paused, advice }: Entry, { actions }: Failure): Action[] {
  const wanted: Action[] = paused && advice ? ['tryFix', 'retry'] : [];
  const first = wanted.find((action) => actions.includes(action));
  return first ? [...new Set<Action>([first, 'resume', 'skip', ...usualOrder])] : usualOrder;
}

/** After the run, in the place of the actions. */
export function RepeatActions() {
  return (
    <div class="actions" role="group" aria-label="Actions">
      {(['run', 'debug'] as const).map((mode) => (
        <button
          key={mode}
          class={mode === 'run' ? 'action primary' : 'action'}
          title={`${repeatVerbs[mode]} everything that this run was started with`}
          onClick={() => {
            send({ type: 'repeat', mode, what: 'run' });
          }}
        >
          <Icon name={repeatIcons[mode]} />
          {repeatVerbs[mode]} again
        </button>
      ))}
    </div>
  );
}

export function Actions({ state, entry, failure }: { state: PageState; entry: Entry; failure: Failure }) {
  const order = orderAt(entry, failure);
  const obstacle = (action: Action) => {
    if (!entry.paused) return 'The run is not paused at this failure.';
    if (failure.actions.includes(action)) return undefined;
    return failure.unavailable[action] ?? 'This action is not available at this pause.';
  };
  const reasons = [...new Set(order.slice(0, mainButtons).flatMap((action) => obstacle(action) ?? []))];
  const pause = entry.paused ? undefined : [...state.entries.values()].find((each) => each.paused);
  const items = order.map((action) => {
    const { label, icon, effect } = buttons[action];
    const reason = obstacle(action);
    const keys = state.shortcuts[action];
    const choose = () => {
      if (reason === undefined) send({ type: 'resolve', key: entry.key, action });
    };
    const title = reason ?? (keys ? `${effect} (${keys})` : effect);
    return { label, icon, title, keys, reason, choose };
  });
  return (
    <>
      <div class="actions" role="group" aria-label="Actions">
        {items.slice(0, mainButtons).map(({ label, icon, title, reason, choose }, index) => (
          // Not `disabled`: that would take the button, and its reason, away from the keyboard.
          <button
            key={label}
            class={index === 0 ? 'action primary' : 'action'}
            title={title}
            aria-disabled={reason !== undefined}
            onClick={choose}
          >
            {icon && <Icon name={icon} />}
            {label}
          </button>
        ))}
        <Menu label="More actions" items={items.slice(mainButtons)} />
      </div>
      {entry.paused && entry.advice?.reason && (
        <p class="notice advice" role="status">
          <Icon name="warning" />
          <span>{entry.advice.reason}</span>
        </p>
      )}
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
