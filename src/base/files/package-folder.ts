import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** A path in the installed package, wherever that is. */
export function inPackage(...path: string[]): string {
  return join(dirname(createRequire(import.meta.url).resolve('mbqp/package.json')), ...path);
}

/** The version of a package that the file `from` would import. */
export function installedVersion(name: string, from: string = import.meta.url): string {
  // Not every package exports its package.json.
  const folders = createRequire(from).resolve.paths(name) ?? [];
  const manifest = folders.map((folder) => join(folder, name, 'package.json')).find((path) => existsSync(path));
  return manifest ? (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version : 'none';
}
