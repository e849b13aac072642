import { basename, join } from 'node:path';
import type { Variables } from '../../../src/base/processes/environment.js';
import { remembered } from '../../../src/base/remembered.js';
import { namesIn, packagesBehind, pythonAt, type Python } from './python-packages.js';
import { languageOf, type Script } from './scripts.js';

const IMPORT = /(?:^|[;:])[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]+(?:\(([^)]*)\)|([^\n;#]*))/gm;
const IMPORT_BY_NAME = /\b(?:import_module|__import__)\(\s*["']([\w.]+)/g;
/** What lies there counts by its package's version. */
const INSTALLED = /\/(site|dist)-packages(\/|$)/;

const importsOf = remembered(({ text }: Script) => importsIn(text));

/** Follows the imports of one command's Python code: to files where they are the user's, and else to packages. */
export class PythonImports {
  private readonly pythons = new Map<string, Python>();
  private readonly topLevel = new Set<string>();
  /** The folders of the scripts. The modules of a package import from there too. */
  private readonly homes = new Set<string>();

  constructor(private readonly variables: Variables) {}

  async add(program: string): Promise<void> {
    const python = await pythonAt(program, this.variables);
    if (python) this.pythons.set(program, python);
  }

  has(program: string): boolean {
    return this.pythons.has(program);
  }

  /** For `python -m MODULE`, and for a line of the code that `-c` or a here-document gives. */
  filesOfCommand(words: readonly string[], bases: Iterable<string>): string[] {
    const started = words.filter(
      (_, k) => words[k - 1] === '-m' && words.some((word) => languageOf(word) === 'python'),
    );
    const names = [...started.map((name) => `${name}.__main__`), ...importsIn(words.join(' '))];
    return names.length > 0 ? this.filesOf(names, bases) : [];
  }

  filesOfScript(script: Script, bases: Iterable<string>, home?: string): string[] {
    if (home) this.homes.add(home);
    const names = importsOf(script);
    const relative = home ? names.filter(isRelative).flatMap((name) => moduleFilesOf(name, home)) : [];
    const absolute = names.filter((name) => !isRelative(name));
    return [...relative, ...this.filesOf(absolute, bases)];
  }

  versions(): (readonly [name: string, version: string])[] {
    return [...this.pythons].flatMap(([program, python]) => [
      [`${basename(program)} version`, python.version] as const,
      ...packagesBehind(this.topLevel, python),
    ]);
  }

  private filesOf(names: readonly string[], bases: Iterable<string>): string[] {
    for (const name of names) this.topLevel.add(name.split('.')[0]);
    const searched = [...this.pythons.values()].flatMap(({ folders }) => folders);
    const folders = [...new Set([...this.homes, ...bases, ...searched])].filter((folder) => !INSTALLED.test(folder));
    return names.flatMap((name) => folders.flatMap((folder) => moduleFilesOf(name, folder)));
  }
}

function isRelative(name: string): boolean {
  return name.startsWith('.');
}

/** The dotted names that code imports. `from a import b` gives `a.b`, and a relative name keeps its leading dots. */
function importsIn(code: string): string[] {
  const stated = [...code.replaceAll('\\\n', ' ').matchAll(IMPORT)].flatMap(([, from = '', listed, plain]) =>
    (listed ?? plain)
      .replace(/#.*/g, '')
      .split(',')
      .map((item) => from + (/(^|\.)$/.test(from) ? '' : '.') + (/[\w.]+/.exec(item)?.[0] ?? '')),
  );
  return [...new Set([...stated, ...[...code.matchAll(IMPORT_BY_NAME)].map(([, name]) => name)])];
}

/** The files that importing a dotted name may load, from a folder of modules. */
function moduleFilesOf(name: string, folder: string): string[] {
  const [dots] = /^\.*/.exec(name) as RegExpExecArray;
  const steps = name.split('.').filter(Boolean);
  let parent = join(folder, '../'.repeat(Math.max(0, dots.length - 1)));
  const files = dots === '' ? [] : [join(parent, '__init__.py')];
  for (const step of steps) {
    const names = namesIn(parent);
    const isOwn = (file: string): boolean => file.startsWith(`${step}.`) && /\.(py|so)$/.test(file);
    files.push(...names.filter(isOwn).map((file) => join(parent, file)));
    if (!names.includes(step)) break;
    parent = join(parent, step);
    files.push(join(parent, '__init__.py'));
  }
  return files;
}
