// A button that opens a list of further choices.
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Icon } from './controls';

export interface MenuItem {
  label: string;
  /** The tooltip: what it does. */
  title: string;
  keys?: string;
  /** Why it is disabled. */
  reason?: string;
  choose(): void;
}

export function Menu({ label, items }: { label: string; items: MenuItem[] }) {
  const [open, setOpen] = useState(false);
  const root = useRef<HTMLDivElement>(null);
  const opener = useRef<HTMLButtonElement>(null);
  const buttons = () => [...(root.current?.querySelectorAll<HTMLElement>('[role=menuitem]') ?? [])];
  const close = () => {
    setOpen(false);
    opener.current?.focus();
  };
  useLayoutEffect(() => {
    if (open) buttons()[0]?.focus();
  }, [open]);

  const onKeyDown = (event: KeyboardEvent) => {
    const all = buttons();
    const at = all.findIndex((each) => each === document.activeElement);
    const next = { ArrowDown: (at + 1) % all.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (event.key === 'Escape') close();
    else if (next === undefined) return;
    else all.at(next)?.focus();
    event.preventDefault();
    event.stopPropagation();
  };
  return (
    <div
      class="menu"
      ref={root}
      onFocusOut={({ relatedTarget }) => {
        if (!root.current?.contains(relatedTarget as Node | null)) setOpen(false);
      }}
    >
      <button
        class="action"
        ref={opener}
        title={label}
        aria-label={label}
        aria-haspopup="menu"
        aria-expanded={open}
        onClick={() => {
          setOpen(!open);
        }}
      >
        <Icon name="ellipsis" />
      </button>
      {open && (
        <div class="menu-items" role="menu" aria-label={label} onKeyDown={onKeyDown}>
          {items.map((item) => (
            <button
              key={item.label}
              role="menuitem"
              tabIndex={-1}
              title={item.title}
              aria-disabled={item.reason !== undefined}
              onClick={() => {
                if (item.reason !== undefined) return;
                close();
                item.choose();
              }}
            >
              {item.label}
              <span class="keys" aria-hidden="true">
                {item.keys}
              </span>
              {item.reason && <span class="reason small">{item.reason}</span>}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
