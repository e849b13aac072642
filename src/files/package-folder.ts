import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** A path in the installed package, wherever that is. */
export function inPackage(...path: string[]): string {
  return join(dirname(createRequire(import.meta.url).resolve('mbqp/package.json')), ...path);
}
