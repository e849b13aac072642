import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { isInside, nearestFile } from '../files/lookups.js';

export interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly exports?: unknown;
  readonly dependencies?: Readonly<Record<string, string>>;
}

export interface ImportedPackage {
  readonly name: string;
  /** `none` for a package that is missing. */
  readonly version: string;
  /** The real folder of a package that may be edited in place: a link's target, or the importer's own package. */
  readonly linkedFolder?: string;
  /** The files whose change or appearance would change this answer. */
  readonly manifests: readonly string[];
}

/** pnpm's store holds hard links to a folder that was added with `file:`, so an edit there shows in the store. */
const PNPM_FOLDER = /[\\/]\.pnpm[\\/](@?[^@\\/]+@)?file\+(?![^\\/]*\.(tgz|tar))/;

/** The package that a specifier such as `@lab/tools/sum` means in the file `importer`, by Node's rules. */
export function importedPackage(specifier: string, importer: string): ImportedPackage {
  const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? specifier;
  const own = nearestFile('package.json', importer);
  const manifests = own ? [own] : [];
  if (own && isSelfReference(name, own))
    return { name, version: String(readManifest(own).version), linkedFolder: dirname(own), manifests };
  for (const modules of createRequire(importer).resolve.paths(name) ?? []) {
    const manifest = join(modules, name, 'package.json');
    manifests.push(manifest);
    // A linked folder needs no package.json if it has an index.js.
    if (!existsSync(dirname(manifest))) continue;
    const folder = realpathSync(dirname(manifest));
    const linkedFolder = isInstalled(folder, realpathSync(modules)) ? undefined : folder;
    if (existsSync(manifest)) return { name, version: String(readManifest(manifest).version), linkedFolder, manifests };
    if (linkedFolder) return { name, version: 'none', linkedFolder, manifests };
  }
  return { name, version: 'none', manifests };
}

/** The versions of the transitive dependencies of the imported packages, and the manifests that were read. */
export function dependenciesOf(imports: readonly { specifier: string; importer: string }[]): {
  versions: string[];
  manifests: string[];
} {
  const manifests = new Set<string>();
  const versions = new Set<string>();
  const visit = ({ version, linkedFolder, manifests: searched }: ImportedPackage): void => {
    const manifest = linkedFolder || version === 'none' ? undefined : realpathSync(searched[searched.length - 1]);
    if (!manifest || manifests.has(manifest)) return;
    manifests.add(manifest);
    for (const name of Object.keys(readManifest(manifest).dependencies ?? {})) {
      const needed = importedPackage(name, manifest);
      versions.add(`${name}@${needed.version}`);
      visit(needed);
    }
  };
  for (const { specifier, importer } of imports) visit(importedPackage(specifier, importer));
  return { versions: [...versions].sort(), manifests: [...manifests] };
}

export function readManifest(file: string): Manifest {
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as Manifest) : {};
}

function isSelfReference(name: string, manifest: string): boolean {
  const own = readManifest(manifest);
  return own.name === name && own.exports !== undefined;
}

/** Looks only at the path from `modules`, as the project itself may lie below a node_modules. */
function isInstalled(folder: string, modules: string): boolean {
  const isInStore = isInside(modules, folder) || relative(modules, folder).split(sep).includes('node_modules');
  return isInStore && !PNPM_FOLDER.test(folder);
}
