// The whole page, in the order of a reader's questions: what can I do, what failed, why, what else happened.
import type { Failure } from '../protocol/failure';
import type { Entry, RunState } from '../protocol/panel';
import { backgroundOf } from './model/background';
import type { PageState } from './model/state';
import { Actions } from './parts/actions';
import { Background, BackgroundNotice } from './parts/background';
import { ComparisonView } from './parts/comparison';
import { Icon, Section } from './parts/controls';
import { History } from './parts/history';
import { Output } from './parts/output';
import { StatementView } from './parts/statement';
import { statusOf, Summary } from './parts/summary';
import { Traceback } from './parts/traceback';

const emptyTexts: Record<RunState, [title: string, hint: string]> = {
  none: [
    'No failure to show',
    'Debug a test from the Testing view. When it fails, it pauses and shows here.',
  ],
  debugging: ['No failure so far', 'The run pauses at the first one.'],
  running: ['No failure so far', 'Tests are running.'],
  ended: ['No failure in the last run', 'Debug a test from the Testing view to start another.'],
};

export function Page({ state }: { state: PageState }) {
  const entry = state.entries.get(state.shown ?? -1);
  const failure = state.details.get(state.shown ?? -1);
  if (!entry || !failure) return <Empty run={state.run} />;
  return (
    <main>
      <p class="unseen" role="status">
        {`${statusOf(entry, failure)}: ${entry.title}. ${entry.type} ${entry.headline}`}
      </p>
      {/* Outside the keyed part, so that a button keeps the focus from one pause to the next. */}
      {state.run === 'debugging' && <Actions state={state} entry={entry} failure={failure} />}
      <FailureView key={entry.key} state={state} entry={entry} failure={failure} />
      <History entries={state.entries} shown={entry.key} />
    </main>
  );
}

function FailureView({ state, entry, failure }: { state: PageState; entry: Entry; failure: Failure }) {
  const background = backgroundOf(entry, state.entries.values());
  return (
    <>
      <Summary entry={entry} failure={failure} result={state.result} />
      <BackgroundNotice entries={background} />
      {failure.statement && <StatementView owner={entry.key} statement={failure.statement} />}
      {failure.comparison && (
        <Section id="comparison" title="Comparison">
          <ComparisonView owner={entry.key} comparison={failure.comparison} />
        </Section>
      )}
      <Background entries={background} details={state.details} />
      <Section id="traceback" title="Traceback">
        <Traceback owner={entry.key} exception={failure.exception} />
      </Section>
      <Output output={state.result?.output.length ? state.result.output : failure.output} />
    </>
  );
}

function Empty({ run }: { run: RunState }) {
  const [title, hint] = emptyTexts[run];
  return (
    <main class="empty">
      <Icon name="beaker" />
      <h1>{title}</h1>
      <p>{hint}</p>
    </main>
  );
}
