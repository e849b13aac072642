import { quotedPathsIn } from './quoted-paths.js';

/** The files that code only writes, as far as its text tells. */
export interface Writes {
  /** The variables and options that hold their paths, such as `log` for `process.env.log`. */
  readonly names: readonly string[];
  /** The indices of the entries of `argv` that do. */
  readonly indices: readonly number[];
  /** The texts in quotes that give them. */
  readonly paths: readonly string[];
}

/** One argument of a call, which may hold a call itself. */
const ARGUMENT = /(?:[^,()\n]|\([^()\n]{0,200}\)){1,200}/.source;
/** What stands before a method: a name, a call, or an expression in brackets. */
const RECEIVER = `(?<![\\w.])(?:[\\w.]+|\\w*\\(${ARGUMENT}\\))`;
const MODE = / *(?:mode *= *)?["'][wax][bt+]*["']/.source;
const WRITE = new RegExp(
  [
    `\\b(?:(?:write|append)File\\w*|createWriteStream|savefig|to_csv)\\((${ARGUMENT})`,
    `\\bopen(?:Sync)?\\((${ARGUMENT}),${MODE}`,
    `(${RECEIVER})\\.(?:write_text|write_bytes|open\\(${MODE})`,
  ].join('|'),
  'g',
);
/** `log`, `options.log`, `os.environ["log"]` or `os.getenv("log")`. */
const REFERENCE = /^(?:\w+\.)*(\w+)$|^[\w.]*env[\w.]*[[(]["'](\w+)["'][\])]$/;
/** A call that does not just join paths. It may read a file to find the path. */
const OTHER_CALL = /\b(?!(join|resolve|dirname|abspath|Path|URL|fileURLToPath)\()\w+\(/;

export function writesIn(code: string): Writes {
  const written = new Set(
    [...code.matchAll(WRITE)].map(([, saved, opened, receiver]) => (saved ?? opened ?? receiver).trim()),
  );
  let rest = code.replace(WRITE, '');
  const targets: string[] = [];
  for (const target of written) {
    if (isUsedIn(rest, target)) continue;
    const definitions = /^\w+$/.test(target) ? [...rest.matchAll(new RegExp(`\\b${target} *= *([^=;\\n]+)`, 'g'))] : [];
    if (definitions.length === 0) targets.push(target);
    if (definitions.length !== 1) continue;
    const [[definition, value]] = definitions;
    rest = rest.replace(definition, '');
    if (!isUsedIn(rest, value.trim())) targets.push(value.trim());
  }
  const read = new Set(targets.length > 0 ? quotedPathsIn(rest) : []);
  return {
    names: targets.flatMap((target) => REFERENCE.exec(target)?.slice(1).find(Boolean) ?? []),
    indices: targets.flatMap((target) => /^[\w.]*argv\[(\d+)\]$/.exec(target)?.slice(1).map(Number) ?? []),
    paths: targets.flatMap(filesQuotedIn).filter((path) => !read.has(path)),
  };
}

/** Not the folders of a path that is put together, in which the code may read too. */
function filesQuotedIn(target: string): string[] {
  const texts = OTHER_CALL.test(target) ? [] : quotedPathsIn(target);
  return texts.filter((text) => /\.\w+$/.test(text) || text === target.slice(1, -1));
}

/** A name is not used where it is only set or declared, as in `log = `, `log: ` and `{ log }`. */
function isUsedIn(code: string, expression: string): boolean {
  const literal = expression.replace(/\W/g, (sign) => `\\${sign}`);
  return new RegExp(`(?<!\\w|(?<!\\$)\\{[\\w, ]{0,80})${literal}(?!\\w| *(=(?!=)|:))`).test(code);
}
