// An exception as text, in Python's own layout, which readers and tools know.
import type { ExceptionInfo } from './failure';

export interface TracebackStyle {
  /** How a file is named. By default, by its whole path. */
  nameOf?: (file: string) => string;
  withLocals?: boolean;
}

const indent = (text: string, prefix: string) => prefix + text.replaceAll('\n', `\n${prefix}`);

export function tracebackOf(exception: ExceptionInfo, style: TracebackStyle = {}): string {
  const { type, message, notes, frames, cause, context, children } = exception;
  const lines: string[] = [];
  if (context) {
    lines.push(tracebackOf(context, style));
    lines.push('\nDuring handling of the above exception, another exception occurred:\n');
  }
  if (cause) {
    lines.push(tracebackOf(cause, style));
    lines.push('\nThe above exception was the direct cause of the following exception:\n');
  }
  if (frames.length > 0) lines.push('Traceback (most recent call last):');
  for (const { path, line, name, source, locals = [], repeats } of frames) {
    lines.push(`  File "${style.nameOf?.(path) ?? path}", line ${line}, in ${name}`);
    if (source) lines.push(indent(source.trim(), '    '));
    if (style.withLocals)
      lines.push(...locals.map((each) => indent(`${each.name} = ${each.value}`, '      ')));
    if (repeats)
      lines.push(`  [${repeats.toLocaleString('en')} more frame${repeats === 1 ? '' : 's'} of recursion]`);
  }
  lines.push(message ? `${type}: ${message}` : type, ...notes);
  children.forEach((child, index) => {
    lines.push(`+---- ${index + 1} of ${children.length} ----`, indent(tracebackOf(child, style), '| '));
  });
  return lines.join('\n');
}
