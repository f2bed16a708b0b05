// The whole page, in the order of a reader's questions: what can I do, what failed, why, what else happened.
import type { ComponentChildren } from 'preact';
import type { Failure } from '../protocol/failure';
import type { Entry, RunState } from '../protocol/panel';
import { backgroundOf } from './model/background';
import { groupsOf } from './model/groups';
import type { PageState } from './model/state';
import { counted } from './model/wording';
import { Actions, RepeatActions } from './parts/actions';
import { Background, BackgroundNotice } from './parts/background';
import { CallReasons } from './parts/callReasons';
import { Calls, PastBar } from './parts/calls';
import { ComparisonView } from './parts/comparison';
import { Icon, Section } from './parts/controls';
import { FailureList, FailureListLink } from './parts/failureList';
import { FixNews } from './parts/fixNews';
import { Output } from './parts/output';
import { RaiseOffer } from './parts/raiseOffer';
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
  ended: ['No failure in the last run', 'Start it again, or choose other tests in the Testing view.'],
};

export function Page({ state }: { state: PageState }) {
  const entry = state.entries.get(state.shown ?? -1);
  const failure = state.details.get(state.shown ?? -1);
  if (!entry || !failure) return <Empty state={state} />;
  const groups = groupsOf(state.entries.values());
  return (
    <main>
      <p class="unseen" role="status">
        {`${statusOf(entry, failure)}: ${entry.title}. ${entry.type} ${entry.headline}`}
      </p>
      {/* Outside the keyed part, so that a button keeps the focus from one pause to the next. */}
      {state.run === 'debugging' && <Actions state={state} entry={entry} failure={failure} />}
      {state.run === 'ended' && <RepeatActions />}
      <FixNews news={state.news} />
      <FailureView key={entry.key} state={state} entry={entry} failure={failure}>
        <FailureListLink groups={groups} />
      </FailureView>
      <FailureList
        groups={groups}
        shown={entry.key}
        canRepeat={state.run === 'ended' && entry.testId !== null}
      />
      <PastBar state={state} entry={entry} />
    </main>
  );
}

interface FailureProps {
  state: PageState;
  entry: Entry;
  failure: Failure;
  /** Further facts for the summary. */
  children: ComponentChildren;
}

function FailureView({ state, entry, failure, children }: FailureProps) {
  const background = backgroundOf(
    entry,
    [...state.entries.values()].filter(({ isRepeated }) => !isRepeated),
  );
  return (
    <>
      <Summary entry={entry} failure={failure} result={state.result}>
        {children}
      </Summary>
      <BackgroundNotice entries={background} />
      <CallReasons owner={entry.key} failure={failure} />
      {failure.comparison && (
        <section id="comparison" aria-label="Comparison">
          <ComparisonView owner={entry.key} comparison={failure.comparison} />
        </section>
      )}
      {failure.raisedAt && <StatementView owner={entry.key} place="raisedAt" statement={failure.raisedAt} />}
      {failure.statement && (
        <StatementView owner={entry.key} place="statement" statement={failure.statement} />
      )}
      <RaiseOffer entry={entry} failure={failure} />
      <Calls state={state} entry={entry} failure={failure} />
      <Background entries={background} details={state.details} />
      <Section id="traceback" title="Traceback">
        <Traceback owner={entry.key} exception={failure.exception} />
      </Section>
      <Output output={state.result?.output.length ? state.result.output : failure.output} />
    </>
  );
}

function Empty({ state: { run, failedTests, news } }: { state: PageState }) {
  const [title, hint] =
    failedTests > 0
      ? [`${counted(failedTests, 'test')} failed without an exception`, 'Test Results says why.']
      : emptyTexts[run];
  return (
    <main class="empty">
      <Icon name="beaker" />
      <h1>{title}</h1>
      <p>{hint}</p>
      <FixNews news={news} />
      {run === 'ended' && <RepeatActions />}
    </main>
  );
}
