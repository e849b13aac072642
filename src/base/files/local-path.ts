import { errorAt, InputError } from '../input-error.js';

/** As in s3://bucket, host:/folder or user@host:folder. A single letter before the colon is a drive of Windows. */
const REMOTE = /^([^/\\]{2,}:[/\\]|[\w.-]+@[a-z][\w.-]*:)/i;

/** Gives the path back, unless writing there would make a stray folder such as `s3:` or `~`. */
export function localPath(path: string): string {
  if (path === '') throw new InputError('expected the path of a file or folder, found an empty text');
  if (REMOTE.test(path))
    throw errorAt({ file: path }, 'is a URL or a remote address; give a path on this machine, or mount it first');
  if (/^~($|[\w.-]*[/\\])/.test(path))
    throw errorAt({ file: path }, 'starts with a ~ that no shell has expanded; spell out the home folder');
  return path;
}
