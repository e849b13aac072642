import { basename, dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isInside, statIfAny } from '../files/lookups.js';
import { errorAt, messageOf } from '../input-error.js';
import { isInherited, valuesOf, type Variables } from '../processes/environment.js';
import { isRecord } from '../record.js';
import { filesAt, ignoredBy } from '../files/listing.js';
import { moduleCodeOf } from './module-code.js';
import { isNameOfData, placesOf } from './quoted-paths.js';
import { importModule } from './user-module.js';

/** What a user's module reads as it runs. */
export interface Reads {
  /** Each name is independent of where the project is. */
  readonly files: readonly { readonly name: string; readonly path: string }[];
  /** If false, the files are guessed from the paths in its code and options, and it may write some of them. */
  readonly areDeclared: boolean;
  readonly variables: Variables;
}

type Options = Readonly<Record<string, unknown>>;

/** What the module declares as `files` and `env`. Where it declares nothing, what its code and options name. */
export async function readsOf(file: string, options: Options): Promise<Reads> {
  const exports = await importModule(file);
  const declared = (name: string): unknown => {
    const value = exports[name] ?? (exports.default as Options | undefined)?.[name];
    try {
      return typeof value === 'function' ? ((value as (options: Options) => unknown)(options) ?? []) : value;
    } catch (error) {
      throw errorAt({ file }, `its "${name}" failed: ${messageOf(error)}`);
    }
  };
  const files = declared('files');
  const env = declared('env');
  const roots = files === undefined ? namedPaths(file, options) : declaredPaths(file, files);
  const names = env === undefined ? moduleCodeOf(file).variables.filter((name) => !isInherited(name)) : [env].flat();
  if (!names.every((name) => typeof name === 'string'))
    throw errorAt({ file }, '"env" must be a list of the names of environment variables');
  return { files: roots.flatMap(namedFilesAt), areDeclared: files !== undefined, variables: valuesOf(names) };
}

function declaredPaths(file: string, declared: unknown): string[] {
  return [declared].flat().map((entry) => {
    if (typeof entry !== 'string' && !(entry instanceof URL && entry.protocol === 'file:'))
      throw errorAt({ file }, '"files" must be a list of paths or file URLs, or a function that gives one');
    const path = typeof entry === 'string' ? entry : fileURLToPath(entry);
    if (statIfAny(path)) return resolve(path);
    const hint = 'A path starts from the current folder, and new URL(path, import.meta.url) from the module.';
    throw errorAt({ file }, `its "files" name ${path}, which does not exist. ${hint}`);
  });
}

/** Code that is hashed as code is left out, so that a comment in it reruns nothing. */
function namedPaths(file: string, options: Options): string[] {
  const { quotedPaths, writtenNames, bundled, loadedByNode } = moduleCodeOf(file);
  const code = new Set([...bundled, ...loadedByNode]);
  const folders = [...new Set([process.cwd(), ...[resolve(file), ...bundled].map(dirname)])];
  const places = [...quotedPaths, ...textsIn(options, writtenNames)].flatMap((text) =>
    placesOf(text, folders).filter((place) => {
      const found = statIfAny(place);
      // A word without a slash is seldom meant as a folder, and a folder around the code or the project holds too much.
      if (found?.isDirectory()) return text.includes('/') && !isOutsideOrEnclosing(place, folders);
      return found?.isFile() && (isNameOfData(text) || text.includes('/')) && !code.has(place);
    }),
  );
  return [...new Set(places)];
}

function isOutsideOrEnclosing(place: string, folders: readonly string[]): boolean {
  return !isInside(process.cwd(), place) || folders.some((folder) => isInside(place, folder));
}

function textsIn(value: unknown, skippedKeys: readonly string[]): string[] {
  if (typeof value === 'string') return [value];
  const isNested = Array.isArray(value) || (isRecord(value) && !('$module' in value));
  const entries = isNested ? Object.entries(value) : [];
  return entries.flatMap(([key, inner]) => (skippedKeys.includes(key) ? [] : textsIn(inner, skippedKeys)));
}

function namedFilesAt(root: string): Reads['files'] {
  const name = isInside(process.cwd(), root) ? relative('.', root) : basename(root);
  return filesAt(root, ignoredBy()).map((path) => ({ name: join(name, relative(root, path)), path }));
}
