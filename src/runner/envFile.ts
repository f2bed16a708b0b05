import { readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { messageOf, UserError } from '../protocol/userError';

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
    throw new UserError(
      `The environment file ${file} cannot be read (${messageOf(error)}). Create it, or correct "envFile".`,
    );
  }
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  const unreadable = text.split('\n').findIndex((line) => /[\0\ufffd]/.test(line) && !/^\s*#/.test(line));
  if (unreadable < 0) return text;
  throw new UserError(
    `Line ${unreadable + 1} of ${file} is not valid UTF-8 or UTF-16. Save the file as UTF-8.`,
  );
}

/** `${NAME}` stands for an earlier line's value, or else for a variable of `base`, except in single quotes. */
export function readEnvFile(file: string, base: NodeJS.ProcessEnv): Record<string, string> {
  const text = readText(file);
  const literal = new Set(
    [...text.matchAll(/^\s*(?:export\s+)?([\w.-]+)\s*=\s*'/gm)].map((match) => match[1]),
  );
  const values: Record<string, string> = {};
  for (const [name, value] of Object.entries(parse(text))) {
    const expand = (_: string, other: string) => values[other] ?? base[other] ?? '';
    values[name] = literal.has(name) ? value : value.replace(/\$\{(\w+)\}/g, expand);
  }
  return values;
}
