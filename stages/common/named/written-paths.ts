import { isAbsolute, normalize } from 'node:path';
import type { Writes } from '../../../src/base/modules/code-writes.js';
import type { Variables } from '../../../src/base/processes/environment.js';
import { pathOfWord } from './places.js';

/** What a command plainly writes, which is not its input. The paths stand as they are spelled. */
export class WrittenPaths {
  private readonly paths = new Set<string>();

  constructor(private readonly variables: Variables) {}

  add(word: string): void {
    this.paths.add(pathOfWord(word).replace(/(?<=.)\/$/, ''));
  }

  addOfCode({ names, indices, paths }: Writes, argv: readonly string[] = []): void {
    const flags = names.map((name) => `--${name.replaceAll('_', '-')}`);
    const given = argv.filter((_, k) => indices.includes(k) || flags.includes(argv[k - 1]));
    const words = [...names.map((name) => this.variables[name]), ...given, ...paths];
    for (const word of words) if (typeof word === 'string' && isAbsolute(pathOfWord(word))) this.add(word);
  }

  has(path: string): boolean {
    return this.paths.has(normalize(path));
  }

  /** The paths outside the command's own folder, which outlast it. */
  lasting(): string[] {
    return [...this.paths].filter((path) => isAbsolute(path) && !path.startsWith('/dev/'));
  }
}
