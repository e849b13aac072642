// A program that unpacks xz from standard input to standard output.
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import xz from 'xz-decompress';

/** Where one stream's footer and padding meet the header of the next. The decoder would stop there without a word. */
const BETWEEN_STREAMS = /(?=\xfd7zXZ\0)(?<=YZ\0*)/;

async function* unpacked(input: Buffer): AsyncGenerator<Uint8Array> {
  for (const stream of input.toString('latin1').split(BETWEEN_STREAMS)) {
    const packed = new Blob([Buffer.from(stream, 'latin1')]).stream();
    yield* new xz.XzReadableStream(packed) as unknown as AsyncIterable<Uint8Array>;
  }
}

await pipeline(unpacked(await buffer(process.stdin)), process.stdout);
