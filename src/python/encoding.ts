// The bytes of a Python file, read as Python reads them (PEP 263).
import iconv from 'iconv-lite';
import * as errors from '../protocol/errors';

const byteOrderMark = Buffer.from([0xef, 0xbb, 0xbf]);
const codingLine = /^(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)/;

export interface DecodedFile {
  /** Without the byte order mark. */
  text: string;
  encode(text: string): Buffer;
}

/** The encoding that the coding line names, unless that is UTF-8. */
export function legacyEncodingOf(text: string): string | undefined {
  const name = codingLine.exec(text)?.[1];
  if (name === undefined || /^(utf[-_]?8([-_].*)?|u8|utf|cp65001)$/i.test(name)) return undefined;
  // Python allows a suffix here, as in Emacs's `latin-1-unix`.
  return /^(latin[-_]1|iso[-_]8859[-_]1|iso[-_]latin[-_]1)([-_]|$)/i.test(name) ? 'latin-1' : name;
}

/** Refuses bytes that would not be written back as they were. */
export function decodePython(bytes: Buffer): DecodedFile {
  const mark = bytes.subarray(0, 3).equals(byteOrderMark) ? byteOrderMark : Buffer.alloc(0);
  const body = bytes.subarray(mark.length);
  const encoding: string = legacyEncodingOf(body.toString('latin1')) ?? 'UTF-8';
  if (!iconv.encodingExists(encoding)) {
    throw errors.unknownEncoding(encoding);
  }
  const text = iconv.decode(body, encoding, { stripBOM: false });
  const encode = (changed: string) => Buffer.concat([mark, iconv.encode(changed, encoding)]);
  if (!encode(text).equals(bytes)) {
    throw errors.invalidEncoding(encoding);
  }
  return { text, encode };
}
