import { basename } from 'node:path';
import { KEYWORD, type SimpleCommand } from '../../../src/base/processes/shell-words.js';

/** A command's words, by what it does with them. */
export interface Call {
  readonly read: readonly string[];
  readonly written: readonly string[];
  /** The written paths that get a whole new content, as by `mv`. */
  readonly replaced: readonly string[];
  /** Whether one of its words may be a program, as in `timeout 5 solver` or `xargs solver`. */
  readonly startsPrograms: boolean;
  readonly changesFolder: boolean;
}

const READS_NOTHING = /^(\[\[?|test|true|exit|return|shift|unset|sleep|wait|kill|fi|done|esac|\})$/;
const BUILT_IN = /^(echo|printf|cd|pushd|read|case)$/;
const ONLY_WRITES = /^(tee|touch|mkdir|rm|rmdir|mktemp)$/;
const WRITES_LAST = /^(cp|mv|ln|rsync)$/;
const TARGET_FLAG = /^(-\w*t$|--target)/;
const OUTPUT_FLAG = /^--?(out|output|log)([-_]?(file|dir|path))?(=|$)/;
/** For these, `-o` names the output. Others, such as `unzip`, mean something else by it. */
const HAS_SHORT_OUTPUT_FLAG = /^(sort|curl|time|cc|c\+\+|gcc|g\+\+|clang(\+\+)?|gfortran|rustc|go)$/;

export function callOf({ words, inputs, outputs }: SimpleCommand): Call {
  const at = words.findIndex((word) => !KEYWORD.test(word) && !/^\w+=/.test(word));
  const program = basename(words[at] ?? '');
  const operands = words.slice(at + 1).filter((word) => !word.startsWith('-'));
  const hasTarget = WRITES_LAST.test(program) && operands.length > 1 && !words.some((word) => TARGET_FLAG.test(word));
  const last = hasTarget ? words.length - 1 : -1;
  const takesOutput = (flag: string): boolean =>
    OUTPUT_FLAG.exec(flag)?.[4] === '' || (flag === '-o' && HAS_SHORT_OUTPUT_FLAG.test(program));
  const isWritten = (word: string, k: number): boolean =>
    at >= 0 &&
    k > at &&
    (ONLY_WRITES.test(program) || k === last || OUTPUT_FLAG.test(word) || takesOutput(words[k - 1]));
  const read = READS_NOTHING.test(program) ? words.slice(0, at) : words.filter((word, k) => !isWritten(word, k));
  // The target of a copy may be a folder.
  const copies = words.slice(at + 1, Math.max(0, last)).map((word) => `${words[last]}/${basename(word)}`);
  const targets = [...copies, ...words.filter(isWritten).map((word) => word.replace(/^-[\w-]+=/, ''))];
  return {
    read: [...read, ...inputs],
    written: [...outputs, ...targets],
    replaced: ONLY_WRITES.test(program) ? [] : targets,
    startsPrograms: !BUILT_IN.test(program),
    changesFolder: /^(cd|pushd)$/.test(program),
  };
}
