import { isAbsolute, resolve } from 'node:path';

/** A text between any two quotes, unless it is the target of a call that saves, or a file that is opened to write. */
const QUOTED =
  /["'`](?<!\b(?:(?:write|append)File\w*|createWriteStream|save\w*|to_csv|publish)\((?:[\w.]+\()?[^"'`()\n]{0,80}["'`])([^"'`\n]{1,400})(?=["'`](?!\)?,\s*["'][wax]b?["']))/g;
/** Between the parts of `join(here, 'data', 'w.csv')` or `here / 'data' / 'w.csv'`. */
const JOINT = /["'`]\s*[,/]\s*["'`](?![wax]b?["'])/g;
const PATH = /^[\p{L}\p{N}_./@~+-][\p{L}\p{N}_./@~+=, -]*$/u;

/** The texts in code of any language that may be paths of what it reads. Of a template, those are its first folders and its end. */
export function quotedPathsIn(code: string): string[] {
  const texts = [code, code.replace(JOINT, '/')].flatMap((each) => [...each.matchAll(QUOTED)]);
  const parts = texts.flatMap(([, text]) => [text.replace(/[^/]*\{.*/, ''), text.replace(/^.*\}/, '')]);
  return [...new Set(parts)].filter((text) => PATH.test(text));
}

/** Where such a text may lead. One that starts with a slash may be the end of a path that is put together. */
export function placesOf(text: string, folders: readonly string[]): string[] {
  return [...(isAbsolute(text) ? [resolve(text)] : []), ...folders.map((folder) => resolve(folder, `./${text}`))];
}

/** A word such as "test" or "out" is more likely no file, and a log is written and not read. */
export function isNameOfData(text: string): boolean {
  return /\.(?!log$)\w+$/.test(text);
}
