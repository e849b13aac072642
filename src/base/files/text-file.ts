import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { isatty } from 'node:tty';
import { errorAt, InputError, messageOf } from '../input-error.js';
import { adviceOnHeap, heapRoom } from '../memory.js';
import { forEachPiece } from './bytes.js';
import { decompress, MAX_BYTES } from './compression.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'is a folder, not a file',
  ENOTDIR: 'a part of its path is not a folder',
  ELOOP: 'its links lead in a circle',
  EROFS: 'the file system is read-only',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
};

/** In place of a file's name. */
export const STANDARD_INPUT = '-';

const TOO_LARGE = `is larger than the limit of ${MAX_BYTES / 1e6} MB`;

/** A text may be held twice, with its line endings changed. A small one always fits. */
const HEAP_PER_BYTE = 2;
const UNCHECKED_BYTES = 1e6;

export interface TextInput {
  readonly text: string;
  /** What a message calls it. */
  readonly file: string;
  /** The name that the file has inside a zip archive. */
  readonly innerName?: string;
}

/** Reads a user's text file however it was saved: compressed or not, in any usual encoding, with any line ending. */
export function readTextFile(file: string): string {
  return inputOf(file, readBytes).text;
}

/** The same for a file that may be standard input. */
export function readTextInput(file: string): TextInput {
  return inputOf(inputNameOf(file), file === STANDARD_INPUT ? readStandardInput : readBytes);
}

export function inputNameOf(file: string): string {
  return file === STANDARD_INPUT ? 'stdin' : file;
}

export function assertOneStandardInput(files: readonly (string | undefined)[]): void {
  if (files.filter((file) => file === STANDARD_INPUT).length > 1)
    throw new InputError(`only one file can be "${STANDARD_INPUT}", which is standard input`);
}

function inputOf(file: string, read: (file: string) => Buffer): TextInput {
  const raw = reading(file, () => read(file));
  const { bytes, innerName } = decompress(raw, file);
  if (bytes.length > UNCHECKED_BYTES && HEAP_PER_BYTE * bytes.length > heapRoom())
    throw errorAt({ file }, `is ${adviceOnHeap()}`);
  const text = decode(bytes);
  if (text.includes('\0')) throw errorAt({ file }, 'is not a text file');
  return { text: text.includes('\r') ? text.replace(/\r+\n?/g, '\n') : text, file, innerName };
}

function readBytes(file: string): Buffer {
  const found = statSync(file);
  if (found.size > MAX_BYTES) throw errorAt({ file }, TOO_LARGE);
  if (found.isCharacterDevice() || found.isBlockDevice()) throw errorAt({ file }, 'is a device, not a file');
  return readFileSync(file);
}

function readStandardInput(file: string): Buffer {
  if (isatty(0)) throw errorAt({ file }, 'is a terminal; pipe or redirect a file into the command');
  // Only the pages that are written to take up memory.
  const room = Buffer.allocUnsafe(MAX_BYTES);
  let length = 0;
  forEachPiece(0, (piece) => {
    if (length + piece.length > MAX_BYTES) throw errorAt({ file }, TOO_LARGE);
    length += piece.copy(room, length);
  });
  return room.subarray(0, length);
}

/** Puts a failure to read the file in a user's words. */
export function reading<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error : errorAt({ file }, describeFileError(error));
  }
}

export function describeFileError(error: unknown): string {
  const { code = '', path } = error as NodeJS.ErrnoException;
  // Node lists a name that is not UTF-8 with this character in place of its bytes, and then cannot find it.
  if (code === 'ENOENT' && path?.includes('\ufffd')) return 'its name is not UTF-8; rename it';
  return CAUSES[code] ?? messageOf(error);
}

function decode(bytes: Buffer): string {
  // UTF-16 starts with a byte-order mark, or else with a character of which one byte is zero.
  const start = bytes.toString('hex', 0, 2);
  if (/^(feff|00..)$/.test(start)) return new TextDecoder('utf-16be').decode(bytes);
  if (/^(fffe|..00)$/.test(start)) return new TextDecoder('utf-16le').decode(bytes);
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  // Windows-1252 is Latin-1 but for these bytes. Node 20 gets them right only as a stream, which is slow on a whole file.
  const windows = new TextDecoder('windows-1252');
  return bytes
    .toString('latin1')
    .replace(/[\x80-\x9f]+/g, (run) => windows.decode(Buffer.from(run, 'latin1'), { stream: true }));
}
