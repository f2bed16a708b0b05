// Reads `.env` as Microsoft's Python extension does, and also `export`, comments after a value and long values.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import * as errors from '../../protocol/errors';
import { messageOf } from '../../protocol/userError';
import { listHolds, variableKey } from './variables';

/** Windows PowerShell and Notepad write UTF-16, nearly always with a byte-order mark. */
function encodingOf(bytes: Buffer): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0) return 'utf-16be';
  return 'utf-8';
}

function readText(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw errors.envFileUnreadable(file, messageOf(error));
  }
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  const unreadable = text.split('\n').findIndex((line) => /[\0\ufffd]/.test(line) && !/^\s*#/.test(line));
  if (unreadable < 0) return text;
  throw errors.envFileEncoding(file, unreadable + 1);
}

const comment = String.raw`(?:[ \t]+#.*|[ \t]*)$`;
/**
 * The forms of a value, in order: quoted, perhaps over several lines; quoted, with more such quotes inside;
 * only a comment; bare.
 */
const assignment = new RegExp(
  String.raw`^[ \t]*(?:export[ \t]+)?(?<name>[\w.-]+)[ \t]*(?:=|: )[ \t]*` +
    String.raw`(?:(?<quote>["'])(?<quoted>(?:(?!\k<quote>)[^])*|.*?)\k<quote>|(?<=[ \t])#.*|(?<bare>.*?))${comment}`,
  'gm',
);
const reference = /(?<!\\)\$\{([^}]*)\}/g;

/** A value with anything but a name between `${` and `}` is meant for another program, and is left unchanged. */
function expand(value: string, lookUp: (name: string) => string): string {
  const isOurs = [...value.matchAll(reference)].every(([, name]) => /^[a-z_]\w*$/i.test(name ?? ''));
  return (isOurs ? value.replace(reference, (_, name: string) => lookUp(name)) : value).replaceAll(
    '\\$',
    '$',
  );
}

/** `${NAME}` stands for an earlier line's value, or else for a variable of `base`, except in single quotes. */
export function readEnvFile(file: string, base: NodeJS.ProcessEnv): Record<string, string> {
  const values = new Map<string, string>();
  const inherited = new Map(Object.entries(base));
  const lookUp = (name: string) => values.get(variableKey(name)) || inherited.get(variableKey(name)) || '';
  for (const { groups = {} } of readText(file).replace(/\r\n?/g, '\n').matchAll(assignment)) {
    const { name = '', quote, quoted, bare = '' } = groups;
    const value = quoted?.replaceAll('\\n', '\n') ?? bare;
    values.set(variableKey(name), quote === "'" ? value.replaceAll('\\$', '$') : expand(value, lookUp));
  }
  return Object.fromEntries(values);
}

/** A file's search paths go before the inherited ones, and do not replace them. */
export function withInheritedPaths(
  values: Record<string, string>,
  base: NodeJS.ProcessEnv,
): Record<string, string> {
  const joined = { ...values };
  for (const name of ['PATH', 'PYTHONPATH']) {
    const [own, inherited] = [values[name], base[name]];
    if (own !== undefined && inherited && !listHolds(own, inherited))
      joined[name] = own ? own + path.delimiter + inherited : inherited;
  }
  return joined;
}
