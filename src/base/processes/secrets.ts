import { writeSync } from 'node:fs';
import { bytesAt, withOpenFile } from '../files/bytes.js';
import { InputError } from '../input-error.js';
import { valuesOf, type Variables } from './environment.js';

/** A shorter text turns up in any output by chance. */
const MIN_LENGTH = 6;
const CHUNK = 1 << 20;

/** Environment variables whose values reach a command, and nothing that is stored or shown. */
export class Secrets {
  readonly values: Variables;
  /** Each line of a value counts alone, as logs are read by the line. The longest come first. */
  private readonly lines: readonly { name: string; text: string }[];

  constructor(private readonly names: readonly string[] = []) {
    this.values = valuesOf(names);
    this.lines = Object.entries(this.values)
      .flatMap(([name, value]) => value.split('\n').map((line) => ({ name, text: line.trim() })))
      .filter(({ text }) => text.length >= MIN_LENGTH)
      .sort((a, b) => b.text.length - a.text.length);
  }

  /** No key tells a result that was made without a licence from one that was made with it. */
  assertSet(): void {
    const unset = this.names.find((name) => !Object.hasOwn(this.values, name));
    if (unset) throw new InputError(`the environment variable ${unset} of "secrets" is not set where the task runs`);
  }

  readonly masked = (text: string): string =>
    this.lines.reduce((rest, line) => rest.replaceAll(line.text, '*'.repeat(line.text.length)), text);

  maskFile(file: string): void {
    for (const { length, position } of this.occurrencesIn(file))
      withOpenFile(file, 'r+', (descriptor) => writeSync(descriptor, '*'.repeat(length), position));
  }

  /** Masking would spoil a result, so it is refused. */
  assertNotIn(file: string, shownAs: string): void {
    for (const { name } of this.occurrencesIn(file))
      throw new InputError(`"${shownAs}" holds the value of the secret ${name}, which must not be stored`);
  }

  private *occurrencesIn(file: string): Generator<{ name: string; length: number; position: number }> {
    if (this.lines.length === 0) return;
    const sought = this.lines.map(({ name, text }) => ({ name, bytes: Buffer.from(text) }));
    // The pieces overlap, so that no value is cut in two.
    const length = CHUNK + Math.max(...sought.map(({ bytes }) => bytes.length));
    for (let start = 0; ; start += CHUNK) {
      const piece = bytesAt(file, start, length);
      for (const { name, bytes } of sought)
        for (let at = piece.indexOf(bytes); at >= 0; at = piece.indexOf(bytes, at + bytes.length))
          yield { name, length: bytes.length, position: start + at };
      if (piece.length < length) return;
    }
  }
}
