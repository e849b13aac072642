import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { importedPackage } from '../modules/imported-package.js';

let bundledVersions: Readonly<Record<string, string>> | undefined;

/** A path in the installed package, wherever that is. */
export function inPackage(...path: string[]): string {
  return join(dirname(createRequire(import.meta.url).resolve('mbqp/package.json')), ...path);
}

/** The version of a package that the build has bundled into ours. */
function bundledVersion(name: string): string | undefined {
  bundledVersions ??= JSON.parse(readFileSync(inPackage('dist/bundled.json'), 'utf8')) as Record<string, string>;
  return bundledVersions[name];
}

/** Whether users' modules get our bundle of this package, whatever they have installed. */
export function isSharedPackage(name: string): boolean {
  return name.startsWith('@tensorflow/') && bundledVersion(name) !== undefined;
}

/** The version of a package as our code runs it: bundled, or else installed beside us. */
export function installedVersion(name: string): string {
  return bundledVersion(name) ?? importedPackage(name, inPackage('package.json')).version;
}
