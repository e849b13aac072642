import { basename } from 'node:path';
import { KEYWORD, type SimpleCommand } from '../../../src/base/processes/shell-words.js';

/** A command's words, by what it does with them. */
export interface Call {
  readonly read: readonly string[];
  readonly written: readonly string[];
  /** Whether one of its words may be a program, as in `timeout 5 solver` or `xargs solver`. */
  readonly startsPrograms: boolean;
  readonly changesFolder: boolean;
}

const READS_NOTHING = /^(\[\[?|test|true|exit|return|shift|unset|sleep|wait|kill|fi|done|esac|\})$/;
const BUILT_IN = /^(echo|printf|cd|pushd|read|case)$/;
const ONLY_WRITES = /^(tee|touch|mkdir|rm|rmdir|mktemp)$/;
const WRITES_LAST = /^(cp|mv|ln|rsync)$/;
const TARGET_FLAG = /^(-\w*t$|--target)/;
const OUTPUT_FLAG = /^--?(out|output|log)(-?(file|dir))?(=|$)/;

export function callOf({ words, inputs, outputs }: SimpleCommand): Call {
  const at = words.findIndex((word) => !KEYWORD.test(word) && !/^\w+=/.test(word));
  const program = basename(words[at] ?? '');
  const last = WRITES_LAST.test(program) && !words.some((word) => TARGET_FLAG.test(word)) ? words.length - 1 : -1;
  const isWritten = (word: string, k: number): boolean =>
    at >= 0 &&
    k > at &&
    (ONLY_WRITES.test(program) || k === last || OUTPUT_FLAG.test(word) || OUTPUT_FLAG.exec(words[k - 1])?.[4] === '');
  const read = READS_NOTHING.test(program) ? words.slice(0, at) : words.filter((word, k) => !isWritten(word, k));
  // The target of a copy may be a folder.
  const copies = words.slice(at + 1, Math.max(0, last)).map((word) => `${words[last]}/${basename(word)}`);
  return {
    read: [...read, ...inputs],
    written: [...outputs, ...copies, ...words.filter(isWritten).map((word) => word.replace(/^-[\w-]+=/, ''))],
    startsPrograms: !BUILT_IN.test(program),
    changesFolder: /^(cd|pushd)$/.test(program),
  };
}
