import { byKey } from '../group.js';
import type { Variables } from './environment.js';

/** Stands in a word for a part that only the running shell knows. */
export const UNKNOWN = '\uE001';

/** A program with its arguments, or an assignment. */
export interface SimpleCommand {
  /** Without quotes, and with the variables filled in. */
  readonly words: readonly string[];
  /** The files of its `<`, and those of its `>` and `>>`. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

/** What may stand before a command. */
export const KEYWORD = /^(if|then|elif|else|while|until|do|!|\{)$/;

const SUBSTITUTION = /\$\(([^()]*)\)|`([^`]*)`/g;
/** A character or text that is quoted. */
const PART = /\\[^]|'[^']*'|"(?:\\[^]|[^"\\])*"/;
const PARTS = new RegExp(`(${PART.source})`);
const TOKEN = new RegExp(
  `#.*|\\d?(?:>[>|&]?|<+)|[;&|()\\n]|(?:${PART.source}|\\$\\{[^}]*\\}|[^\\s;&|()<>'"\\\\])+`,
  'g',
);
const VARIABLE = /\$(?:\{(\w+)(?::?[-=]([^}]*)|(%[^}]*))?\}|\{[^}]*\}|(\w+|[@*#?$!]))/g;
const REBINDS_ARGUMENTS = /\b(shift|function)\b|\(\s*\)|\bset\s+--|\s-\w*c\s/;
/** Enough for `ssh host "sh -c '…'"`, and an end to a variable that names itself. */
const MAX_DEPTH = 3;

/**
 * Every command that a script may run, as far as its text tells. It follows no control flow, and takes any text. A word
 * with spaces may be a script for `sh -c` or `eval`, so its commands are listed too.
 */
export function commandsIn(script: string | readonly string[], variables: Variables, depth = 0): SimpleCommand[] {
  const commands = typeof script === 'string' ? parse(script, variables) : [{ words: script, inputs: [], outputs: [] }];
  const inner = (words: readonly string[], k: number): SimpleCommand[] => {
    const given = words[k - 1] === '-c' ? withArguments(variables, words[k], words.slice(k + 1)) : variables;
    return commandsIn(words[k], given, depth + 1);
  };
  const isScript = (word: string): boolean => depth < MAX_DEPTH && /[\s$(;|]/.test(word);
  return [
    ...commands,
    ...commands.flatMap(({ words }) => words.flatMap((word, k) => (isScript(word) ? inner(words, k) : []))),
  ];
}

/** With `$0`, `$1` and so on, unless the script gives those other values. */
export function withArguments(variables: Variables, script: string, argv: readonly string[]): Variables {
  return REBINDS_ARGUMENTS.test(script) ? variables : { ...variables, ...Object.fromEntries(argv.entries()) };
}

function parse(script: string, given: Variables): SimpleCommand[] {
  const commands = tokensByCommand(script);
  const counts = byKey([...Object.keys(given), ...commands.flatMap(({ words }) => namesSetBy(words))], String);
  const variables = { ...given };
  const expand = (tokens: readonly string[]): string[] => tokens.map((token) => expanded(token, variables));
  return commands.map((tokens) => {
    const command = { words: expand(tokens.words), inputs: expand(tokens.inputs), outputs: expand(tokens.outputs) };
    for (const name of namesSetBy(tokens.words)) {
      const value = command.words.find((word) => word.startsWith(`${name}=`))?.slice(name.length + 1) ?? UNKNOWN;
      // A variable that is set more than once may have any of its values.
      variables[name] = counts.get(name)?.length === 1 || value === variables[name] ? value : UNKNOWN;
    }
    return command;
  });
}

function tokensByCommand(script: string): SimpleCommand[] {
  const commands: Record<keyof SimpleCommand, string[]>[] = [{ words: [], inputs: [], outputs: [] }];
  let part: keyof SimpleCommand = 'words';
  for (const [token] of withoutSubstitutions(script.replaceAll('\\\n', '')).matchAll(TOKEN)) {
    if (/^\d?[<>]/.test(token)) {
      part = token.includes('<') ? 'inputs' : 'outputs';
      continue;
    }
    if (/^[;&|()\n]/.test(token)) commands.push({ words: [], inputs: [], outputs: [] });
    else if (!token.startsWith('#')) commands[commands.length - 1][part].push(token);
    part = 'words';
  }
  return commands.filter(({ words, inputs, outputs }) => words.length + inputs.length + outputs.length > 0);
}

/** Not those that only one program gets, as in `A=1 solver`. */
function namesSetBy(words: readonly string[]): string[] {
  const [first, ...rest] = words.filter((word) => !KEYWORD.test(word));
  if (first === 'for') return rest.slice(0, 1);
  if (first === 'read') return rest;
  const assigned = /^(export|local|readonly|declare)$/.test(first) ? rest : [first ?? '', ...rest];
  return assigned.every((word) => /^\w+=/.test(word)) ? assigned.map((word) => word.split('=')[0]) : [];
}

/** Moves each `$(…)` to a line of its own, from the inside out. */
function withoutSubstitutions(script: string): string {
  const moved: string[] = [];
  const rest = script.replace(SUBSTITUTION, (_, inner?: string, backquoted?: string) => {
    moved.push(inner ?? backquoted ?? '');
    return UNKNOWN;
  });
  return moved.length === 0 ? script : withoutSubstitutions([rest, ...moved].join('\n'));
}

function expanded(token: string, variables: Variables): string {
  const filledIn = (text: string): string =>
    text.replace(
      VARIABLE,
      (_, braced?: string, fallback: string = UNKNOWN, suffix: string = '', plain: string = '') => {
        const name = braced ?? plain;
        if (!Object.hasOwn(variables, name)) return filledIn(fallback);
        // What `${file%.*}` leaves is not worked out, but it stays in the file's folder.
        return suffix ? variables[name].replace(/[^/]*$/, UNKNOWN) : variables[name];
      },
    );
  const unquoted = (part: string): string => (/^['"]/.test(part) ? part.slice(1, -1) : part);
  return token
    .replace(/^~(?=\/|$)/, '$HOME')
    .split(PARTS)
    .map((part) => filledIn(unquoted(part).replace(/\\([^\w])/g, '$1')))
    .join('');
}
