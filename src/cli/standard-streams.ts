import { fstatSync, writeFileSync } from 'node:fs';
import { messageOf } from '../base/input-error.js';
import { EXIT } from './exit-codes.js';

/** A command whose output cannot be printed still finishes its work and writes its files, and then fails. */
export function watchStandardStreams(): void {
  let hasFailed = false;
  const onError = (name: string, error: NodeJS.ErrnoException): void => {
    // A reader such as `head` may close the pipe before the output ends.
    if (error.code === 'EPIPE' || hasFailed) return;
    hasFailed = true;
    console.error(`${name} cannot be written: ${messageOf(error)}`);
    process.on('exit', () => {
      process.exitCode ||= EXIT.failed;
    });
  };
  process.stdout.on('error', (error: Error) => onError('standard output', error));
  process.stderr.on('error', (error: Error) => onError('standard error', error));
  if (fstatSync(process.stdout.fd).isFile()) process.stdout._write = writeWhole;
}

/** Node writes to a file once, and says nothing if the disk had room for only a part. */
function writeWhole(chunk: Uint8Array, _: string, done: (error?: Error) => void): void {
  try {
    writeFileSync(process.stdout.fd, chunk);
  } catch (error) {
    return done(error as Error);
  }
  done();
}
