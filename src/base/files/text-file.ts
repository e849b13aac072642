import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { constants, gunzipSync } from 'node:zlib';
import { errorAt, InputError, messageOf } from '../input-error.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'is a folder, not a file',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
};

/** About the longest string that Node can hold. */
const MAX_BYTES = 500e6;
const MAX_EXPANSION = 200;
const ALWAYS_ALLOWED = 32e6;
/** The start of a long file is tried alone first, so that a bomb costs little. */
const TRIED_FIRST = 64e3;

/** Reads a user's text file however it was saved: gzipped or not, UTF-8, UTF-16 or Latin-1, with any line ending. */
export function readTextFile(file: string): string {
  const text = decode(decompress(readBytes(file), file));
  if (text.includes('\0')) throw errorAt({ file }, 'is not a text file');
  return text.includes('\r') ? text.replace(/\r+\n?/g, '\n') : text;
}

function readBytes(file: string): Buffer {
  try {
    const found = statSync(file);
    if (found.size > MAX_BYTES) throw errorAt({ file }, `is larger than the limit of ${MAX_BYTES / 1e6} MB`);
    if (found.isCharacterDevice() || found.isBlockDevice()) throw errorAt({ file }, 'is a device, not a file');
    return readFileSync(file);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw errorAt({ file }, describeFileError(error));
  }
}

export function describeFileError(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

function decompress(bytes: Buffer, file: string): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const roomFor = (length: number): number => Math.min(MAX_BYTES, Math.max(ALWAYS_ALLOWED, MAX_EXPANSION * length));
  try {
    if (bytes.length > TRIED_FIRST)
      gunzipSync(bytes.subarray(0, TRIED_FIRST), {
        maxOutputLength: roomFor(TRIED_FIRST),
        finishFlush: constants.Z_SYNC_FLUSH,
      });
    return gunzipSync(bytes, { maxOutputLength: roomFor(bytes.length) });
  } catch (error) {
    const isBomb = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    const limits = `it expands past the limit of ${MAX_BYTES / 1e6} MB or ${MAX_EXPANSION} times its size`;
    throw errorAt({ file }, `cannot be unzipped: ${isBomb ? limits : messageOf(error)}`);
  }
}

function decode(bytes: Buffer): string {
  // Without a byte-order mark, UTF-16 shows in the zero half of its first character.
  const isLittleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const isBigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0);
  if (isLittleEndian) return new TextDecoder('utf-16le').decode(bytes);
  if (isBigEndian) return new TextDecoder('utf-16be').decode(bytes);
  return isUtf8(bytes) ? new TextDecoder().decode(bytes) : bytes.toString('latin1');
}
