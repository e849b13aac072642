import {
  accessSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  lstatSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { errorAt } from '../input-error.js';
import { withOpenFile } from './bytes.js';
import {
  assertNoCaseClash,
  destinationOf,
  identityOf,
  inputIdentityOf,
  isStream,
  nearestExisting,
  standardStreamAt,
} from './file-identity.js';
import { isFolder } from './is-folder.js';
import { localPath } from './local-path.js';
import { permits } from './lookups.js';
import { placeAtomically, writing } from './replace-file.js';

// Writes the files that users name. Only the content changes: links, pipes, devices, modes and owners stay.

type Content = string | Uint8Array;
type Producer = (write: (piece: Content) => void) => void;

/** A reader sees the whole file or none of it, unless it must be written in place to stay what it is. */
export function writeAtomically(file: string, content: Content): void {
  writeInPieces(file, (write) => write(content));
}

/** Gzipped if its name says so. */
export function writeTextFile(file: string, text: string): void {
  writeAtomically(file, /\.gz$/i.test(file) ? gzipSync(text) : text);
}

/** The same for content that may be larger than the memory. */
export function writeInPieces(file: string, produce: Producer): void {
  // Opening /dev/stdout again would empty a file that it is redirected to, and fails for a socket.
  const stream = standardStreamAt(localPath(file));
  if (stream) return produce((piece) => stream.write(piece));
  writing(file, () => {
    const old = statSync(file, { throwIfNoEntry: false });
    if (old && !isReplaceable(file, old)) return fill(file, produce);
    // Messages name the file as it was given, unless that is a link.
    const isLink = lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
    placeAtomically(isLink ? destinationOf(file) : file, (aside) => fill(aside, produce, old));
  });
}

/** Fails before the work, and never lets a result take the place of an input or of another result. */
export function assertOutputs(outputs: readonly (string | undefined)[], inputs: readonly string[]): void {
  const files = outputs.filter((output) => output !== undefined);
  const taken = new Set(inputs.map(inputIdentityOf));
  for (const file of files) {
    writing(file, () => assertWritable(localPath(file)));
    const identity = identityOf(file);
    if (identity !== undefined && taken.has(identity))
      throw errorAt({ file }, 'is in use by this command, and would be overwritten');
    if (!standardStreamAt(file)) taken.add(identity);
  }
  assertNoCaseClash(files);
}

function assertWritable(file: string): void {
  if (isFolder(file) || /[/\\]$/.test(file)) throw errorAt({ file }, 'is a folder, not a file');
  if (standardStreamAt(file)) return;
  if (existsSync(file)) return accessSync(file, constants.W_OK);
  const above = nearestExisting(file);
  if (!isFolder(above)) throw errorAt({ file }, `cannot be written: ${above} is not a folder`);
  accessSync(nearestExisting(destinationOf(file)), constants.W_OK);
}

/** Whether a new file can take its place with nothing lost: it has no other name, and no other owner. */
function isReplaceable(file: string, { nlink, uid, gid }: Stats): boolean {
  const isOwn = uid === (process.getuid?.() ?? uid) && (process.getgroups?.() ?? [gid]).includes(gid);
  const mayWrite = (path: string): boolean => permits(constants.W_OK, path);
  return !isStream(file) && nlink === 1 && isOwn && mayWrite(file) && mayWrite(dirname(destinationOf(file)));
}

/** The file gets the mode and the group of `model` before it gets any content. */
function fill(file: string, produce: Producer, model?: Stats): void {
  const write = (descriptor: number): void => {
    // A file system without modes and groups refuses to set them, so only what differs is set.
    const made = fstatSync(descriptor);
    if (model && model.gid !== made.gid) fchownSync(descriptor, model.uid, model.gid);
    if (model && model.mode !== made.mode) fchmodSync(descriptor, model.mode);
    produce((piece) => writeFileSync(descriptor, piece));
  };
  withOpenFile(file, 'w', write, model?.mode);
}
