import { basename, extname } from 'node:path';
import { bytesAt } from '../../../src/base/files/bytes.js';
import { writesIn } from '../../../src/base/modules/code-writes.js';
import { quotedPathsIn } from '../../../src/base/modules/quoted-paths.js';
import { rememberedUntilChanged } from '../../../src/base/files/stamp.js';
import { remembered } from '../../../src/base/remembered.js';

export type Language = 'shell' | 'python' | 'node' | 'other';

/** A file of text that an interpreter may run. */
export interface Script {
  readonly text: string;
  /** Its first line, as a command. */
  readonly shebang?: string;
  readonly language?: Language;
}

/** A longer script is generated, or holds an archive. Its start still says what it loads. */
const MAX_BYTES = 1 << 20;
const HEAD_BYTES = 256;
const CODE_EXTENSION = /^\.(jl|r|m|rb|pl|lua|tcl|gms|run)$/;
const STARTED = /\b(?:run|call|Popen|popen|check_\w+|system2?|spawn\w*|exec\w*)\(\s*\[?\s*f?["'`]([^"'`\n]+)/g;

/** The language of the scripts that a program runs. */
export function languageOf(program: string): Language | undefined {
  const name = basename(program);
  if (/^((ba|da|k|z)?sh|source|\.)$/.test(name)) return 'shell';
  if (/^(python|pypy)[\d.]*$/.test(name)) return 'python';
  if (/^(node|tsx|deno|bun)$/.test(name)) return 'node';
  return /^(julia|Rscript|ruby|perl|lua|octave)$/.test(name) ? 'other' : undefined;
}

/** Nothing for a binary. The text is read when it is asked for, as most files that say no language are data. */
export const scriptAt = rememberedUntilChanged((file): Script | undefined => {
  const head = startOf(file, HEAD_BYTES);
  if (head.includes('\0')) return undefined;
  const shebang = /^#!(.*)/.exec(head)?.[1];
  const language = shebang
    ? (shebang.split(/\s+/).map(languageOf).find(Boolean) ?? 'other')
    : languageOfExtension(extname(file).toLowerCase());
  let text: string | undefined;
  return {
    shebang,
    language,
    get text() {
      return (text ??= startOf(file, MAX_BYTES));
    },
  };
});

/** What code in another language than the shell's names: paths, what it writes, and the commands that it starts. */
export const mentionsIn = remembered(({ text }: Script) => ({
  paths: quotedPathsIn(text),
  writes: writesIn(text),
  commands: [...text.matchAll(STARTED)].map(([, command]) => command),
}));

function languageOfExtension(extension: string): Language | undefined {
  if (/^\.(ba|z)?sh$/.test(extension)) return 'shell';
  if (extension === '.py') return 'python';
  if (/^\.[cm]?[jt]s$/.test(extension)) return 'node';
  return CODE_EXTENSION.test(extension) ? 'other' : undefined;
}

function startOf(file: string, bytes: number): string {
  return new TextDecoder().decode(bytesAt(file, 0, bytes)).replace(/\r\n?/g, '\n');
}
