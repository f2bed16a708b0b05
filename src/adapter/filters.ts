// The exception filters, and how the Breakpoints view and the `pauseOn` setting combine.
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { FilterId } from '../protocol/failure';
import { filterIds } from '../protocol/names';
import type { LiveOptions } from '../protocol/launch';
import type { Policy } from '../protocol/runtime';

/** The filters that are on, each with its condition or an empty string. */
export type FilterState = Policy['filters'];

const definitions: Record<FilterId, { label: string; description: string; default: boolean }> = {
  assertion: {
    label: 'Failed assertions',
    description: 'Pause on an assertion that will fail the test.',
    default: true,
  },
  error: {
    label: 'Test errors',
    description: 'Pause on any other exception that will fail a test, a fixture or an import.',
    default: true,
  },
  background: {
    label: 'Thread and worker exceptions',
    description: 'Pause on an exception in a thread, a worker process or a task that nobody looks at.',
    default: true,
  },
  caught: {
    label: 'Caught exceptions',
    description: 'Pause on an exception that your own code catches. This slows the run down.',
    default: false,
  },
};

export const filterCapabilities: DebugProtocol.ExceptionBreakpointsFilter[] = filterIds.map((filter) => ({
  filter,
  ...definitions[filter],
  supportsCondition: true,
  conditionDescription: 'A Python expression, such as: ValueError, KeyError   or: "checkout" in _test',
}));

export const defaultFilters: FilterState = Object.fromEntries(
  filterIds.filter((id) => definitions[id].default).map((id) => [id, '']),
);

export const isFilterId = (id: string): id is FilterId => id in definitions;

/** A filter that the user has changed in the view follows the view; any other follows the setting. */
export function combineFilters(view: FilterState, pauseOn: LiveOptions['pauseOn']): FilterState {
  const combined: FilterState = {};
  for (const id of filterIds) {
    const setting = view[id] === defaultFilters[id] ? pauseOn[id] : undefined;
    const state = setting === undefined ? view[id] : setting === true ? '' : setting;
    if (typeof state === 'string') combined[id] = state;
  }
  return combined;
}
