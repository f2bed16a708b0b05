// The small controls that every part of the page is made of.
import type { ComponentChildren } from 'preact';
import type { Place } from '../../protocol/panel';
import { send, useRemembered } from '../host';
import { shortPlace } from '../model/wording';

export function Icon({ name }: { name: string }) {
  return <span class={`codicon codicon-${name}`} aria-hidden="true" />;
}

export function IconButton({ icon, label, onClick }: { icon: string; label: string; onClick: () => void }) {
  return (
    <button class="icon-button" title={label} aria-label={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}

export function Badge({ children }: { children: ComponentChildren }) {
  return <span class="badge">{children}</span>;
}

interface TwistyProps {
  open: boolean;
  onToggle: (open: boolean) => void;
  children: ComponentChildren;
}

export function Twisty({ open, onToggle, children }: TwistyProps) {
  return (
    <button
      class="twisty"
      aria-expanded={open}
      onClick={() => {
        onToggle(!open);
      }}
    >
      <Icon name={open ? 'chevron-down' : 'chevron-right'} />
      {children}
    </button>
  );
}

interface DisclosureProps {
  /** The name under which its state is remembered. */
  id: string;
  label: ComponentChildren;
  initiallyOpen?: boolean;
  children: ComponentChildren;
}

/** Unlike `<details>`, this does not render its content while it is collapsed. */
export function Disclosure({ id, label, initiallyOpen = false, children }: DisclosureProps) {
  const [open, setOpen] = useRemembered(id, initiallyOpen);
  return (
    <>
      <Twisty open={open} onToggle={setOpen}>
        {label}
      </Twisty>
      {open && <div class="nested">{children}</div>}
    </>
  );
}

interface SectionProps {
  id: string;
  title: string;
  count?: number;
  /** Buttons at the end of the heading's row. */
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Section({ id, title, count, tools, children }: SectionProps) {
  const [open, setOpen] = useRemembered<boolean>(id, true);
  return (
    <section id={id} aria-label={title}>
      <div class="section-head">
        <h2>
          <Twisty open={open} onToggle={setOpen}>
            {title} {count !== undefined && <Badge>{count.toLocaleString('en')}</Badge>}
          </Twisty>
        </h2>
        {tools}
      </div>
      {open && <div class="section-body">{children}</div>}
    </section>
  );
}

export function goToSection(id: string): void {
  const heading = document.querySelector<HTMLElement>(`#${id} h2 button`);
  if (heading?.ariaExpanded === 'false') heading.click();
  heading?.focus({ preventScroll: true });
  heading?.scrollIntoView();
}

interface PagedProps<T> {
  id: string;
  items: readonly T[];
  size: number;
  children: (item: T, index: number) => ComponentChildren;
}

/** Shows `size` items at first, and twice as many at each request. */
export function Paged<T>({ id, items, size, children }: PagedProps<T>) {
  const [limit, setLimit] = useRemembered(`${id}/limit`, size);
  const left = items.length - limit;
  return (
    <>
      {items.slice(0, limit).map(children)}
      {left > 0 && (
        <button
          class="link more"
          onClick={() => {
            setLimit(limit * 2);
          }}
        >
          Show {Math.min(left, limit).toLocaleString('en')} more
          {left > limit && ` of ${left.toLocaleString('en')}`}
        </button>
      )}
    </>
  );
}

interface SourceLinkProps {
  /** The key of the failure that `place` is a part of. */
  owner: number;
  place: Place;
  at: { path: string; line: number };
}

export function SourceLink({ owner, place, at }: SourceLinkProps) {
  // Python's name for code without a file, such as <string>.
  if (at.path.startsWith('<')) return <span class="quiet">{shortPlace(at)}</span>;
  return (
    <button
      class="link"
      title={`${at.path}:${at.line}`}
      onClick={() => {
        send({ type: 'open', key: owner, place });
      }}
    >
      {shortPlace(at)}
    </button>
  );
}
