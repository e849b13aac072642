import type { BuildFailure, BuildOptions } from 'esbuild';
import { existsSync, readdirSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { isInside } from '../files/lookups.js';
import { orElse } from '../or-else.js';
import { hashBundle, resolveImport, TYPESCRIPT_PATH, type HashedBundle, type PackageImport } from './bundler.js';
import { digest, digestFile } from '../files/digest.js';
import { importedPackage, readManifest } from './imported-package.js';

/** The code that a module reaches in linked packages, which changes without a new version. */
export interface LinkedCode {
  /** Independent of absolute paths. Absent if no linked package is imported. */
  readonly hash?: string;
  /** TypeScript, which Node cannot load, and what that imports by path. These files join the module's bundle. */
  readonly bundled: readonly string[];
  /** The files that Node loads, or that the code may read, from where they are. */
  readonly loadedByNode: readonly string[];
  /** The manifests that decide how its imports resolve. */
  readonly manifests: readonly string[];
  /** What that code imports in turn. */
  readonly imports: readonly PackageImport[];
  /** That code, where it could be bundled. */
  readonly texts: readonly string[];
}

const CODE_PATH = /\.([cm]?js|node|wasm)$/;
const CODE_OR_JSON_PATH = /\.([cm]?js|node|wasm|json)$/;
const USES_FILES = /"(node:)?fs(\/promises|-extra)?"/;
const DATA_PATH = /^(?!.*(\.([cm]?[jt]s|tsx|map|md|log)|~)$)/;

/** Follows imports into linked packages, and on into the linked packages that those import. */
export function linkedCodeOf(imports: readonly PackageImport[]): LinkedCode {
  const bundled: string[] = [];
  const loadedByNode: string[] = [];
  const manifests: string[] = [];
  const reached: HashedBundle[] = [];
  // Each entry point is described once and then referred to by its number, which also ends cycles.
  const numbers = new Map<string, number>();
  const descriptions: string[][] = [];

  const follow = (imported: PackageImport, isByNode: boolean): string => {
    const { specifier, importer } = imported;
    const found = importedPackage(specifier, importer);
    manifests.push(...found.manifests);
    if (!found.linkedFolder) return `${specifier}@${found.version}`;
    const entry = resolveImport(imported, isByNode ? asNodeResolves() : {});
    const id = entry ?? found.linkedFolder;
    if (!numbers.has(id)) {
      const description: string[] = [];
      numbers.set(id, descriptions.push(description) - 1);
      const isBundled = !isByNode && TYPESCRIPT_PATH.test(id);
      const code = isBundled ? bundleOfTypeScript(id, found.linkedFolder) : codeForNode(found.linkedFolder, entry);
      (isBundled ? bundled : loadedByNode).push(...code.sources);
      const data = USES_FILES.test(code.text ?? '') ? dataFilesOf(found.linkedFolder) : [];
      loadedByNode.push(...data);
      reached.push(code);
      description.push(
        code.hash,
        hashFiles(found.linkedFolder, data),
        ...code.imports.map((each) => follow(each, !isBundled)),
      );
    }
    return `${specifier}#${numbers.get(id)}`;
  };

  const followed = imports.map((each) => follow(each, false));
  const hash = numbers.size > 0 ? digest(JSON.stringify([followed, descriptions])).slice(0, 16) : undefined;
  return {
    hash,
    bundled: [...new Set(bundled)],
    loadedByNode: [...new Set(loadedByNode)],
    manifests,
    imports: reached.flatMap((code) => code.imports),
    texts: reached.flatMap((code) => code.text ?? []),
  };
}

function bundleOfTypeScript(entry: string, folder: string): HashedBundle {
  try {
    return hashBundle(entry, folder);
  } catch (error) {
    // esbuild names the file from the package's folder, and the user reads it from the working folder.
    const location = (error as Partial<BuildFailure>).errors?.[0]?.location;
    if (location) location.file = relative(process.cwd(), resolve(folder, location.file));
    throw error;
  }
}

/** The files that `entry` imports or, if it may load others at run time, every code file of the package. */
function codeForNode(folder: string, entry: string | undefined): HashedBundle {
  // Our own workers are started by name, so no import leads to them.
  if (readManifest(join(folder, 'package.json')).name === 'mbqp') return wholePackage(folder, join(folder, 'dist'));
  const code = entry === undefined ? undefined : bundleAsNodeRuns(entry, folder);
  // A native addon is usually located at run time, by another package.
  if (code && !code.loadsAtRunTime && !existsSync(join(folder, 'binding.gyp'))) return code;
  const whole = wholePackage(folder, folder);
  return {
    hash: `${code?.hash} ${whole.hash}`,
    sources: [...(code?.sources ?? []), ...whole.sources],
    imports: [...(code?.imports ?? []), ...whole.imports],
    text: code?.text,
  };
}

/** Undefined if esbuild fails. Node may still run the code, as when it requires an addon. */
function bundleAsNodeRuns(entry: string, folder: string): HashedBundle | undefined {
  // Node runs every file, whatever `sideEffects` says.
  return orElse(undefined, () => hashBundle(entry, folder, { ...asNodeResolves(), ignoreAnnotations: true }));
}

function wholePackage(folder: string, codeFolder: string): HashedBundle {
  const importer = join(folder, 'package.json');
  // A package that holds the working folder also holds the JSON that runs write.
  const sources = filesIn(codeFolder, isInside(codeFolder, process.cwd()) ? CODE_PATH : CODE_OR_JSON_PATH);
  const names = Object.keys(readManifest(importer).dependencies ?? {});
  return {
    hash: hashFiles(folder, sources),
    sources,
    imports: names.map((specifier) => ({ importer, specifier, kind: 'import-statement' })),
  };
}

/** A package that holds the working folder also holds what runs write. */
function dataFilesOf(folder: string): string[] {
  return isInside(folder, process.cwd()) ? [] : filesIn(folder, DATA_PATH);
}

/** esbuild would otherwise heed tsconfig.json and the `module` condition, which Node does not. */
function asNodeResolves(): BuildOptions {
  const conditions = ['node-addons', ...(process.features.require_module ? ['module-sync'] : [])];
  return { conditions, mainFields: ['main'], resolveExtensions: ['.js', '.json', '.node'], tsconfigRaw: '{}' };
}

function hashFiles(folder: string, files: readonly string[]): string {
  return digest(files.map((file) => `${relative(folder, file).replaceAll(sep, '/')} ${digestFile(file)}`).join('\n'));
}

/** Leaves out other packages, and hidden files such as those of .git and of our cache. */
function filesIn(folder: string, pattern: RegExp): string[] {
  // Nothing is loaded from a folder that is missing or cannot be read.
  return orElse([], () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => name !== 'node_modules' && !name.startsWith('.'))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return filesIn(path, pattern);
      return entry.isFile() && pattern.test(entry.name) ? [path] : [];
    })
    .sort();
}
