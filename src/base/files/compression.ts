import type AdmZip from 'adm-zip';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { constants, gunzipSync } from 'node:zlib';
import { nodeFlagsForCap } from '../address-space.js';
import { few } from '../few.js';
import { errorAt, errorCodeOf, messageOf, quote } from '../input-error.js';

export const COMPRESSED_ENDINGS = ['.gz', '.xz', '.bz2', '.zip'] as const;

/** About the longest string that Node can hold. */
export const MAX_BYTES = 500e6;
const MAX_EXPANSION = 200;
const ALWAYS_ALLOWED = 32e6;
/** The start of a long file is tried alone first, so that a bomb costs little. */
const TRIED_FIRST = 64e3;
const TOO_LARGE = `it expands past the limit of ${MAX_BYTES / 1e6} MB or ${MAX_EXPANSION} times its size`;
const DAMAGED = 'it is damaged or cut off';

export interface Unpacked {
  readonly bytes: Buffer;
  /** The name that the file has inside a zip archive. */
  readonly innerName?: string;
}

interface SeekBzip {
  decode(input: Buffer, output: { writeByte(byte: number): void }, isMultistream: boolean): void;
}

/** By how their files start, read as Latin-1. */
const UNPACKERS: readonly (readonly [start: RegExp, unpack: (bytes: Buffer) => Unpacked])[] = [
  [/^\p{Cc}\x8b/u, gunzip],
  [/^\xfd7zXZ/, unxz],
  [/^BZh[1-9](1AY&SY|\p{Cc}rE8P)/u, bunzip],
  [/^PK\p{Cc}{2}/u, unzip],
];

/** The content decides, and not the name. What is not compressed comes back as it is. */
export function decompress(bytes: Buffer, file: string): Unpacked {
  const start = bytes.toString('latin1', 0, 10);
  try {
    return UNPACKERS.find(([pattern]) => pattern.test(start))?.[1](bytes) ?? { bytes };
  } catch (error) {
    const isBomb = ['ERR_BUFFER_TOO_LARGE', 'ENOBUFS'].includes(errorCodeOf(error));
    throw errorAt({ file }, `cannot be unzipped: ${isBomb ? TOO_LARGE : messageOf(error)}`);
  }
}

export function withoutCompression(name: string): string {
  const ending = COMPRESSED_ENDINGS.find((each) => name.toLowerCase().endsWith(each));
  return ending ? name.slice(0, -ending.length) : name;
}

/** Plain text under such a name would mislead every other program. */
export function assertCompressible(file: string): void {
  const ending = file.slice(withoutCompression(file).length).toLowerCase();
  if (ending && ending !== '.gz') throw errorAt({ file }, `${ending} can be read, but not written; use .gz`);
}

function roomFor(compressedLength: number): number {
  return Math.min(MAX_BYTES, Math.max(ALWAYS_ALLOWED, MAX_EXPANSION * compressedLength));
}

function gunzip(bytes: Buffer): Unpacked {
  if (bytes.length > TRIED_FIRST)
    gunzipSync(bytes.subarray(0, TRIED_FIRST), {
      maxOutputLength: roomFor(TRIED_FIRST),
      finishFlush: constants.Z_SYNC_FLUSH,
    });
  return { bytes: gunzipSync(bytes, { maxOutputLength: roomFor(bytes.length) }) };
}

/**
 * The decoder is asynchronous, so it runs in a process that this one waits for, and ends once the room is used up. A
 * synchronous caller cannot load execa on demand, and loading it always would add 25 ms to every command.
 */
function unxz(bytes: Buffer): Unpacked {
  const script = createRequire(import.meta.url).resolve('#unxz');
  const { error, status, stdout } = spawnSync(process.execPath, [...nodeFlagsForCap(), script], {
    input: bytes,
    maxBuffer: roomFor(bytes.length),
  });
  if (error) throw error;
  if (status !== 0) throw new Error(`${DAMAGED}, or packed with a SHA-256 check or a filter other than LZMA2`);
  return { bytes: stdout };
}

function bunzip(bytes: Buffer): Unpacked {
  const bzip = createRequire(import.meta.url)('seek-bzip') as SeekBzip;
  // Only the pages that are written to take up memory.
  const room = Buffer.allocUnsafe(roomFor(bytes.length));
  let length = 0;
  const writeByte = (byte: number): void => {
    if (length === room.length) throw new Error(TOO_LARGE);
    room[length++] = byte;
  };
  try {
    bzip.decode(bytes, { writeByte }, true);
  } catch (error) {
    throw length === room.length ? error : new Error(DAMAGED);
  }
  return { bytes: room.subarray(0, length) };
}

function unzip(bytes: Buffer): Unpacked {
  const Archive = createRequire(import.meta.url)('adm-zip') as typeof AdmZip;
  // The Finder adds a folder of its own.
  const isContent = ({ isDirectory, entryName }: AdmZip.IZipEntry): boolean =>
    !isDirectory && !/^__MACOSX\/|(^|\/)\.DS_Store$/.test(entryName);
  const entries = unlessDamaged(() => new Archive(bytes).getEntries()).filter(isContent);
  if (entries.length !== 1) {
    const names = few(entries.map(({ entryName }) => quote(entryName)));
    throw new Error(`expected an archive of one file, found ${names || 'none'}`);
  }
  const [entry] = entries;
  if (entry.header.encrypted) throw new Error('it has a password');
  // The library stops at the size that the archive states.
  if (entry.header.size > roomFor(bytes.length)) throw new Error(TOO_LARGE);
  return { bytes: unlessDamaged(() => entry.getData()), innerName: entry.entryName };
}

function unlessDamaged<T>(read: () => T): T {
  try {
    return read();
  } catch {
    throw new Error(`${DAMAGED}, or packed by a method other than deflate`);
  }
}
