// The adapter counts lines and columns from 1 and knows files by path. A client may ask to count from 0, or for URIs.
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { DebugProtocol } from '@vscode/debugprotocol';

type Preferences = Partial<DebugProtocol.InitializeRequestArguments>;

/** Launch attributes and Assertpoint's own messages have one format for all clients. */
const isStandard = (name: string) => !/^(assertpoint\/|(launch|restart)$)/.test(name);

const toPath = (uri: string) => (/^file:/i.test(uri) ? fileURLToPath(uri) : uri);
/** A name such as `<string>` is not a file. */
const toUri = (file: string) => (path.isAbsolute(file) ? pathToFileURL(file).href : file);

export class Coordinates {
  private readonly zeroBased: string[];
  private readonly usesUris: boolean;

  constructor({ linesStartAt1 = true, columnsStartAt1 = true, pathFormat }: Preferences = {}) {
    this.zeroBased = [
      ...(linesStartAt1 ? [] : ['line', 'endLine']),
      ...(columnsStartAt1 ? [] : ['column', 'endColumn']),
    ];
    this.usesUris = pathFormat === 'uri';
  }

  fromClient<T>(command: string, args: T): T {
    return this.concerns(command) ? this.convert(args, 1, toPath) : args;
  }

  /** `name` is the name of a request or an event. */
  toClient<T>(name: string, body: T): T {
    return this.concerns(name) ? this.convert(body, -1, toUri) : body;
  }

  private concerns(name: string): boolean {
    return (this.usesUris || this.zeroBased.length > 0) && isStandard(name);
  }

  private convert<T>(value: T, shift: number, respell: (file: string) => string): T {
    if (Array.isArray(value)) return value.map((item: unknown) => this.convert(item, shift, respell)) as T;
    if (typeof value !== 'object' || value === null) return value;
    const entries = Object.entries(value).map(([key, item]: [string, unknown]) => {
      if (typeof item === 'number' && this.zeroBased.includes(key)) return [key, Math.max(0, item + shift)];
      if (typeof item === 'string' && key === 'path' && this.usesUris) return [key, respell(item)];
      return [key, this.convert(item, shift, respell)];
    });
    return Object.fromEntries(entries) as T;
  }
}
