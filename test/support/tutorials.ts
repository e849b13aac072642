import { execa } from 'execa';
import { marked } from 'marked';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Follows a tutorial in a folder. A block whose first line is a comment with a file's name is saved as that file, and a
 * console block is run command by command. Gives each command with what the page shows and what it really printed.
 */
export async function follow(page, options) {
  const steps = [];
  for (const { type, lang, text } of marked.lexer(readFileSync(page, 'utf8'))) {
    if (type !== 'code') continue;
    if (lang !== 'console') {
      writeFileSync(join(options.cwd, /^\S+ (\S+)\n/.exec(text)[1]), `${text}\n`);
      continue;
    }
    for (const step of text.split(/^\$ /m).slice(1)) {
      const [command, ...shown] = step.trimEnd().split('\n');
      const { all, exitCode } = await execa('sh', ['-c', `exec 2>&1; ${command}`], {
        ...options,
        all: true,
        reject: false,
      });
      steps.push({ command, shown, printed: all, exitCode });
    }
  }
  return steps;
}
