// The page's link to the extension, and the state that outlives the page while it is hidden.
import { useState } from 'preact/hooks';
import type { PageMessage, Update } from '../protocol/panel';

/** What the user unfolded, and how far they scrolled, in one failure. */
interface Memory {
  shown?: number;
  values: Record<string, number | boolean>;
}

declare function acquireVsCodeApi(): {
  postMessage(message: PageMessage): void;
  getState(): Memory | undefined;
  setState(state: Memory): void;
};

const api = acquireVsCodeApi();
let memory = api.getState() ?? { values: {} };

export function send(message: PageMessage): void {
  api.postMessage(message);
}

export function onUpdate(listener: (update: Update) => void): void {
  window.addEventListener('message', (event: MessageEvent<Update>) => {
    if (event.origin !== window.origin) return;
    if (event.data.shown !== memory.shown) memory = { shown: event.data.shown, values: {} };
    listener(event.data);
  });
}

export function recall<T extends number | boolean>(name: string, otherwise: T): T {
  return (memory.values[name] as T | undefined) ?? otherwise;
}

export function remember(name: string, value: number | boolean): void {
  memory.values[name] = value;
  api.setState(memory);
}

export function useRemembered<T extends number | boolean>(name: string, initial: T): [T, (value: T) => void] {
  const [value, setValue] = useState(() => recall(name, initial));
  return [
    value,
    (next) => {
      remember(name, next);
      setValue(next);
    },
  ];
}
