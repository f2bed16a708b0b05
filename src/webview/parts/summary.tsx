// What failed, in which test, and where things stand.
import type { ComponentChildren } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Failure } from '../../protocol/failure';
import { describeFirstDifference } from '../../protocol/firstDifference';
import type { Entry } from '../../protocol/panel';
import type { TestResult } from '../../protocol/result';
import { send } from '../host';
import { describeOrigins, fateOf, phases } from '../model/wording';
import { Icon, IconButton, SourceLink } from './controls';
import { Message, Notes } from './message';

export function statusOf(entry: Entry, failure: Failure): string {
  if (!entry.paused) return fateOf(entry);
  if (failure.kind === 'caught') return 'Paused on a caught exception';
  return failure.live ? 'Paused' : 'Paused post-mortem';
}

export function FateIcon({ entry: { paused, action, outcome } }: { entry: Entry }) {
  if (paused) return <Icon name="debug-pause" />;
  if (action === 'xfail' || outcome === 'xfailed') return <Icon name="bookmark" />;
  if (action === 'skipTest' || outcome === 'skipped') return <Icon name="circle-slash" />;
  if (action === 'skip' || action === 'skipAlways') return <Icon name="redo" />;
  return <Icon name={outcome === 'passed' ? 'pass' : 'error'} />;
}

interface SummaryProps {
  entry: Entry;
  failure: Failure;
  result?: TestResult;
  /** Further facts. */
  children: ComponentChildren;
}

export function Summary({ entry, failure, result, children }: SummaryProps) {
  const { exception, origin, comparison } = failure;
  // The runner's message shortens nested operands, often just where they differ.
  const difference = useMemo(() => comparison && describeFirstDifference(comparison), [comparison]);
  const reason = result?.reason ? [`Reason: ${result.reason}`] : [];
  const remarks = new Set([...failure.remarks, ...(result?.remarks ?? []), ...reason]);
  return (
    <div class="summary">
      <div class="title">
        <h1 title={entry.testId ?? undefined}>
          {entry.title.split(/(?<=[_./])|(?=\[)/).flatMap((word) => [word, <wbr />])}
        </h1>
        <IconButton
          icon="copy"
          label="Copy as Markdown"
          onClick={() => {
            send({ type: 'copy' });
          }}
        />
      </div>
      <p class="facts">
        <span class={entry.paused ? 'status paused' : 'status'}>
          <FateIcon entry={entry} />
          {statusOf(entry, failure)}
        </span>
        {entry.testId !== null && <span>Raised {phases[failure.phase]}</span>}
        {entry.count > 1 && <span>{entry.count.toLocaleString('en')} times</span>}
        {origin.source !== 'test' && (
          <span>
            {describeOrigins(origin)}
            {origin.startedAt && (
              <>
                , started at <SourceLink owner={entry.key} place="startedAt" at={origin.startedAt} />
              </>
            )}
          </span>
        )}
        {children}
      </p>
      <div class={entry.outcome === 'passed' ? 'error past' : 'error'}>
        <strong class="error-type">{exception.type}</strong>
        {difference && <pre class="note difference">{difference}</pre>}
        <Message
          id="message"
          text={exception.message}
          compared={comparison !== undefined}
          explained={difference !== undefined}
        />
        <Notes id="notes" notes={exception.notes} />
      </div>
      {[...remarks].map((remark) => (
        <p key={remark} class="notice remark">
          <Icon name="info" />
          <span>{remark}</span>
        </p>
      ))}
    </div>
  );
}
