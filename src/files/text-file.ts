import { constants, isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { errorAt, messageOf } from './input-error.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'is a folder, not a file',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
};

/** Reads a user's text file however it was saved: gzipped or not, UTF-8, UTF-16 or Latin-1, with any line ending. */
export function readTextFile(file: string): string {
  const text = decode(decompress(readBytes(file), file));
  if (text.includes('\0')) throw errorAt({ file }, 'is not a text file');
  return text.includes('\r') ? text.replace(/\r+\n?/g, '\n') : text;
}

export function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw errorAt({ file }, describeFileError(error));
  }
}

export function describeFileError(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

function decompress(bytes: Buffer, file: string): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: constants.MAX_STRING_LENGTH });
  } catch (error) {
    throw errorAt({ file }, `cannot be unzipped: ${messageOf(error)}`);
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
