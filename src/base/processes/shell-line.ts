import { InputError } from '../input-error.js';
import type { Variables } from './environment.js';

/**
 * Under `pipefail` alone, `sort | head` would fail whenever head closes the pipe first and sort ends with 141 for it.
 * So the trap lifts `set -e` for that one status, and the next command puts it back.
 */
const PIPE_RULES = `
mbqp_check() {
  case $-$mbqp_lifted in *e*) ;; *) return 0 ;; esac
  for mbqp_status; do case $mbqp_status in 0 | 141) ;; *) exit $mbqp_status ;; esac; done
  set +e; mbqp_lifted=e
}
trap 'mbqp_check $? "\${PIPESTATUS[@]}"' ERR
trap 'case $mbqp_lifted,\${FUNCNAME-} in e,mbqp_check) ;; e,*) mbqp_lifted=; set -e ;; esac' DEBUG
mbqp_lifted=
set -eET -o pipefail`;

/** A command and its arguments, with nothing for the shell to expand or assign. */
const PLAIN_WORDS = /^[\w./-]+( [\w./=,:+@%-]+)*$/;

const NO_PIPEFAIL = 'a command with a pipe needs bash, or a sh that has pipefail';

/** What `sh` is given to run a script that stops at its first failure, or a program with its arguments. */
export function shellLineOf(command: string | readonly string[]): string {
  if (typeof command !== 'string') return `exec ${command.map(quoted).join(' ')}`;
  // Without `eval`, the program can take the shell's place, which saves a process.
  if (PLAIN_WORDS.test(command)) return `set -e; ${command.split(' ').map(quoted).join(' ')}`;
  const script = `eval ${quoted(command)}`;
  if (!/(?<!\|)\|(?!\|)/.test(command)) return `set -e; ${script}`;
  // Debian's sh cannot tell of a failure on the left of a pipe. With these flags, bash reads a script as that does.
  const inBash = `${PIPE_RULES}\n${script}\nmbqp_status=$?; [ $mbqp_status = 141 ] || exit $mbqp_status`;
  return [
    `if command -v bash >/dev/null; then exec bash --posix -O xpg_echo -c ${quoted(inBash)} sh; fi`,
    `(set -o pipefail) 2>/dev/null || { echo ${quoted(NO_PIPEFAIL)}; exit 2; }`,
    `set -e -o pipefail; ${script}`,
  ].join('; ');
}

export function exportsOf(variables: Variables): string {
  return Object.entries(variables)
    .map(([name, value]) => `export ${quoted(`${name}=${value}`)}; `)
    .join('');
}

/** Between single quotes the shell takes every character as it is. */
export function quoted(text: string): string {
  if (text.includes('\0')) throw new InputError('a command cannot hold a null character');
  return `'${text.replaceAll("'", `'\\''`)}'`;
}
