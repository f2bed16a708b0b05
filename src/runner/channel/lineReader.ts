/** Splits a byte stream into lines, however it was cut into chunks. */
export class LineReader {
  private parts: Buffer[] = [];
  private size = 0;

  constructor(private readonly limit: number) {}

  /** The rest of the chunk in which the last line ended. */
  rest: Buffer = Buffer.alloc(0);

  /** Throws as soon as a line is longer than the limit. */
  *read(chunk: Buffer): Generator<string> {
    for (let start = 0; start < chunk.length;) {
      const newline = chunk.indexOf(10, start);
      const end = newline < 0 ? chunk.length : newline;
      this.size += end - start;
      if (this.size > this.limit) throw new Error(`a message is longer than ${this.limit} bytes`);
      this.parts.push(chunk.subarray(start, end));
      start = end + 1;
      if (newline < 0) return;
      const line = Buffer.concat(this.parts).toString();
      this.parts = [];
      this.size = 0;
      this.rest = chunk.subarray(start);
      yield line;
    }
  }
}
