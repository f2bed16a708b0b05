// Separates the tunnel's data from whatever else a launcher prints on its standard output.
import { Transform, type Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';

/**
 * A launcher can print between any two bytes of Python's, so no framing would keep the two apart. Instead Python
 * writes hexadecimal, with control characters that text does not use as digits. `relay/arrival.py` has the same list.
 */
const digits = [
  0x05, 0x06, 0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17, 0x18, 0x19, 0x1c, 0x1d, 0x1e, 0x1f,
];
const values = Int8Array.from({ length: 256 }, (_, byte) => digits.indexOf(byte));

/** Returns the bytes of the tunnel. All other bytes go to `printed`, as text. */
export function decodeTunnel(output: Readable, printed: (text: string) => void): Readable {
  const textDecoder = new StringDecoder();
  /** The first digit of a byte whose second digit is still to come. */
  let high: number | undefined;
  const tunnel = new Transform({
    transform(chunk: Buffer, _, done) {
      const [data, text] = [Buffer.allocUnsafe(chunk.length), Buffer.allocUnsafe(chunk.length)];
      let [dataLength, textLength] = [0, 0];
      for (const byte of chunk) {
        const value = values[byte]!;
        if (value < 0) text[textLength++] = byte;
        else if (high === undefined) high = value;
        else {
          data[dataLength++] = high * 16 + value;
          high = undefined;
        }
      }
      const said = textDecoder.write(text.subarray(0, textLength));
      if (said) printed(said);
      done(null, dataLength > 0 ? data.subarray(0, dataLength) : undefined);
    },
  });
  return output.once('close', () => tunnel.end()).pipe(tunnel);
}
