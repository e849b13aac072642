import type { BuildFailure } from 'esbuild';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { nearestFile } from '../files/lookups.js';
import { errorAt, messageOf } from '../input-error.js';
import { hashBundle, type PackageImport } from './bundler.js';
import { writesIn } from './code-writes.js';
import { digest } from '../files/digest.js';
import { dependenciesOf, importedPackage } from './imported-package.js';
import { linkedCodeOf } from './linked-code.js';
import { installedVersion, isSharedPackage } from '../files/package-folder.js';
import { quotedPathsIn } from './quoted-paths.js';
import { changedSince, stampOf } from '../files/stamp.js';

export interface ModuleCode {
  /** What a task's key holds. */
  readonly code: string;
  /** The real paths of the files that run in the module's bundle. */
  readonly bundled: readonly string[];
  /** The files of linked packages that Node loads itself. */
  readonly loadedByNode: readonly string[];
  /** The string literals in its code that may be paths of files that it reads. */
  readonly quotedPaths: readonly string[];
  /** The options and variables whose paths it only writes to. */
  readonly writtenNames: readonly string[];
  /** The environment variables that its code names. */
  readonly variables: readonly string[];
}

/** `process.env.A`, `process.env["A"]` and `{ A, B } = process.env`, as esbuild prints them. */
const VARIABLES = /\benv(?:\??\.(\w+)|\["(\w+)"\])|\{([^{}]*)\}=process\.env\b(?![.[])/g;

/** File times lag by a tick of the kernel's clock, which is 16 ms at most. */
const CLOCK_TICK_MS = 20;

const known = new Map<string, { module: ModuleCode; watched: readonly string[]; stamp: string }>();

/** Analyses a user's module. The result is cached until one of its files changes. */
export function moduleCodeOf(file: string): ModuleCode {
  const entry = resolve(file);
  const earlier = known.get(entry);
  if (earlier && stampOf(earlier.watched) === earlier.stamp) return earlier.module;
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw errorAt({ file }, 'no such module');
  try {
    const startedAt = Date.now();
    const { module, watched } = examine(entry);
    const stamp = stampOf(watched);
    // A file that changed meanwhile may have been read before or after the change.
    if (!changedSince(startedAt - CLOCK_TICK_MS, watched)) known.set(entry, { module, watched, stamp });
    return module;
  } catch (error) {
    const { location, text = messageOf(error) } = (error as Partial<BuildFailure>).errors?.[0] ?? {};
    if (!location) throw errorAt({ file }, text);
    throw errorAt({ file: location.file, line: location.line, column: location.column + 1 }, text);
  }
}

function examine(entry: string): { module: ModuleCode; watched: string[] } {
  const { hash, sources, imports, text = '' } = hashBundle(entry, process.cwd());
  const linked = linkedCodeOf(imports);
  const needed = dependenciesOf([...imports, ...linked.imports]);
  const code = [
    hash,
    ...versionsOf(imports),
    ...(linked.hash ? [`linked:${linked.hash}`] : []),
    ...(needed.versions.length > 0 ? [`dependencies:${digest(needed.versions.join()).slice(0, 16)}`] : []),
  ].join(' ');
  const texts = [text, ...linked.texts].join('\n');
  const variables = [...texts.matchAll(VARIABLES)].flatMap(([, dotted, quoted, listed]) =>
    (dotted ?? quoted ?? listed).split(',').map((item) => item.split(/[:=]/)[0]),
  );
  const bundled = [...new Set([...sources, ...linked.bundled])];
  const files = [...bundled, ...linked.loadedByNode];
  const settings = files.flatMap((source) =>
    ['package.json', 'tsconfig.json'].flatMap((name) => nearestFile(name, source) ?? []),
  );
  // Minified code has lost the names that tell a write from a read.
  const writes = writesIn(sources.map((source) => readFileSync(source, 'utf8')).join('\n'));
  const quotedPaths = quotedPathsIn(texts).filter((path) => !writes.paths.includes(path));
  return {
    module: { code, bundled, loadedByNode: linked.loadedByNode, quotedPaths, writtenNames: writes.names, variables },
    watched: [...new Set([entry, ...files, ...settings, ...linked.manifests, ...needed.manifests])],
  };
}

/** Two files may find different versions of one package. */
function versionsOf(imports: readonly PackageImport[]): string[] {
  const versions = imports.map(({ specifier, importer }) => {
    const { name, version } = importedPackage(specifier, importer);
    return `${name}@${isSharedPackage(specifier) ? installedVersion(name) : version}`;
  });
  return [...new Set(versions)].sort();
}
