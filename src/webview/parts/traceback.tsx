// An exception's frames, innermost first as in the Call Stack view, then its members, cause and context.
import type { ExceptionInfo, Frame } from '../../protocol/failure';
import type { Route } from '../../protocol/panel';
import { counted, headlineOf } from '../model/wording';
import { Disclosure, Paged, SourceLink } from './controls';
import { Variables } from './statement';
import { Message, Notes } from './message';

interface Props {
  /** The key of the failure. */
  owner: number;
  exception: ExceptionInfo;
  route?: Route;
}

/** Deeper or later exceptions start folded, so that a long chain or a large group stays an overview. */
const openAtFirst = 3;

export function Traceback(props: Props) {
  return (
    <>
      <FramesAndMembers {...props} />
      <Chain {...props} />
    </>
  );
}

function FramesAndMembers({ owner, exception, route = [] }: Props) {
  const { children } = exception;
  return (
    <>
      <Frames owner={owner} exception={exception} route={route} />
      <Paged id={idOf(owner, route, 'members')} items={children} size={20}>
        {(child, index) => (
          <Branch
            key={index}
            owner={owner}
            exception={child}
            route={[...route, index]}
            relation={`${index + 1} of ${children.length}`}
          />
        )}
      </Paged>
    </>
  );
}

function Chain({ owner, exception: { cause, context }, route = [] }: Props) {
  return (
    <>
      {cause && <Branch owner={owner} exception={cause} route={[...route, 'cause']} relation="Caused by" />}
      {context && (
        <Branch owner={owner} exception={context} route={[...route, 'context']} relation="While handling" />
      )}
    </>
  );
}

function Branch({ relation, ...props }: Required<Props> & { relation: string }) {
  const { owner, exception, route } = props;
  const step = route.at(-1);
  const isMember = typeof step === 'number';
  const id = idOf(owner, route, 'branch');
  const headline = headlineOf(exception.message);
  // A group member's chain is nested inside the member. A chain itself is not indented, or a long chain would
  // run off the page.
  return (
    <>
      <div class="branch">
        <Disclosure
          id={id}
          initiallyOpen={route.length <= openAtFirst && (!isMember || step < openAtFirst)}
          label={<ExceptionLabel relation={relation} type={exception.type} headline={headline} />}
        >
          {headline !== exception.message && <Message id={`${id}/message`} text={exception.message} />}
          <Notes id={`${id}/notes`} notes={exception.notes} />
          <FramesAndMembers {...props} />
          {isMember && <Chain {...props} />}
        </Disclosure>
      </div>
      {!isMember && <Chain {...props} />}
    </>
  );
}

export function ExceptionLabel(props: { relation?: string; type: string; headline: string }) {
  return (
    <span class="exception-label">
      {props.relation && <span class="quiet">{props.relation} </span>}
      <strong>{props.type}</strong>
      {props.headline && `: ${props.headline}`}
    </span>
  );
}

function Frames({ owner, exception: { frames }, route }: Required<Props>) {
  // A run is one frame of the user's, or library frames in a row.
  const runs: [index: number, frame: Frame][][] = [];
  for (const numbered of [...frames.entries()].reverse()) {
    const last = runs.at(-1);
    if (numbered[1].library && last?.[0]?.[1].library) last.push(numbered);
    else runs.push([numbered]);
  }
  const innermost = frames.findLastIndex((frame) => frame.locals?.length);
  const view = ([index, frame]: [number, Frame]) => (
    <FrameView key={index} {...{ owner, route, index, frame }} localsOpen={index === innermost} />
  );
  if (frames.length === 0) return <p class="quiet">No traceback.</p>;
  return (
    <Paged id={idOf(owner, route, 'frames')} items={runs} size={20}>
      {(run, at) =>
        run[0]?.[1].library ? (
          <Disclosure
            key={at}
            id={idOf(owner, route, `library${at}`)}
            initiallyOpen={runs.length === 1}
            label={<span class="quiet">{counted(run.length, 'library frame')}</span>}
          >
            {run.map(view)}
          </Disclosure>
        ) : (
          run.map(view)
        )
      }
    </Paged>
  );
}

interface FrameProps {
  owner: number;
  route: Route;
  index: number;
  frame: Frame;
  localsOpen: boolean;
}

function FrameView({ owner, route, index, frame, localsOpen }: FrameProps) {
  const id = idOf(owner, route, `frame${index}`);
  const { name, source, repeats, locals = [] } = frame;
  return (
    <div class="frame">
      {!!repeats && <p class="quiet">{counted(repeats, 'more frame')} of recursion</p>}
      <div class="frame-head">
        <span class="frame-name">{name}</span>
        <SourceLink owner={owner} place={{ route, frame: index }} at={frame} />
        {frame.ended && !frame.library && (
          <span class="quiet" title="Its with blocks and finally blocks have run.">
            ended
          </span>
        )}
      </div>
      {source && <code class="frame-source">{source.trim()}</code>}
      {locals.length > 0 && (
        <Disclosure id={id} initiallyOpen={localsOpen} label={<span class="quiet">Locals</span>}>
          <Variables id={id} variables={locals} />
        </Disclosure>
      )}
    </div>
  );
}

function idOf(owner: number, route: Route, part: string): string {
  return [owner, ...route, part].join('/');
}
