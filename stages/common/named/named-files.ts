import { existsSync, realpathSync } from 'node:fs';
import { dirname, extname, isAbsolute, join, normalize, relative, resolve } from 'node:path';
import { isInside, statIfAny } from '../../../src/base/files/lookups.js';
import { writesIn } from '../../../src/base/modules/code-writes.js';
import { isNameOfData, placesOf } from '../../../src/base/modules/quoted-paths.js';
import type { Variables } from '../../../src/base/processes/environment.js';
import { isProgram, isReadable, programOnPath } from '../../../src/base/processes/programs.js';
import { commandsIn, UNKNOWN, withArguments, type SimpleCommand } from '../../../src/base/processes/shell-words.js';
import type { OtherPaths } from '../../../src/runner/stage.js';
import { callOf, type Call } from './calls.js';
import { isOfSystem, librariesOf } from './libraries.js';
import { nodePackagesOf } from './node-packages.js';
import { isShared, marked, matchesOf, pathOfWord, pathsInWord, placesOfPath, unmarked } from './places.js';
import { PythonImports } from './python-imports.js';
import { languageOf, mentionsIn, scriptAt, type Language, type Script } from './scripts.js';
import { WrittenPaths } from './written-paths.js';

export interface Request {
  readonly command: string | readonly string[];
  /** The variables that are known when the run is planned. */
  readonly variables: Variables;
  /** The files of which the command gets copies. */
  readonly copied: readonly string[];
  readonly isIgnored: (path: string) => boolean;
}

/** What a command uses where it lies, by absolute path and in an order that the project's place does not change. */
export interface Named extends OtherPaths {
  readonly files: readonly string[];
  /** The files that are no code, or that are built in one of the folders. The command may write them unseen. */
  readonly data: ReadonlySet<string>;
  readonly folders: readonly string[];
  /** The texts of the user's own shell scripts among the files, and among those that are copied. */
  readonly shellScripts: readonly string[];
  /** The name and version of each Python that it runs, and of each installed package that it imports. */
  readonly versions: readonly (readonly string[])[];
}

/** Where a piece of shell text stands. */
interface Origin {
  /** The folder of its script. */
  readonly home?: string;
  /** Whether the folders and patterns that it names count. An installed program's wrapper names whole installations. */
  readonly isOwn: boolean;
}

const PROGRAM_NAME = /^\w[\w.+-]*$/;
/** As in `process.env.project` or `os.environ.get("project")`. */
const READS_PROJECT = /\b(get)?env\w*\W{1,8}(get\W+)?project\b/i;

/**
 * Finds the programs, scripts, files and folders that a command names, and follows each script to what that names. A word
 * that may be a path or a program is taken for one: a key that holds too much costs time, and one that holds too little
 * gives a wrong result.
 */
export function namedBy(request: Request): Promise<Named> {
  return new Finder(request).find();
}

class Finder {
  private readonly project = process.cwd();
  private readonly variables: Variables;
  private readonly python: PythonImports;
  private readonly files = new Set<string>();
  private readonly folders = new Set<string>();
  private readonly shellScripts: string[] = [];
  private readonly missing = new Set<string>();
  private readonly nodePackages = new Map<string, string[]>();
  private readonly written: WrittenPaths;
  /** For a script whose name and first line say nothing: the language of the program that it is given to. */
  private readonly languages = new Map<string, Language>();
  /** The words of the command in which each path stands, which give a script its arguments. */
  private readonly wordsAround = new Map<string, readonly string[]>();
  /** The scripts that were read, each with its text unless it is the shell's. */
  private readonly code = new Map<string, string>();
  /** The folders from which a relative path or an import may start: all that are named. */
  private readonly bases = new Set<string>();
  /** PATH, and each folder that the command may put before it. */
  private readonly searchPaths = new Set<string>();
  private readonly programNames = new Set<string>();

  constructor(private readonly request: Request) {
    const { variables } = request;
    const { PATH = process.env.PATH ?? '', ...others } = variables;
    // The rest of what is inherited differs from node to node, and must not decide what is found.
    const known = Object.entries({ HOME: process.env.HOME ?? UNKNOWN, ...others });
    this.variables = Object.fromEntries(known.map(([name, value]) => [name, marked(value)]));
    this.written = new WrittenPaths(this.variables);
    this.searchPaths.add(PATH);
    this.python = new PythonImports(variables);
  }

  async find(): Promise<Named> {
    const { command, copied, variables } = this.request;
    const assignments = Object.keys(variables)
      .filter((name) => !['project', 'PATH', 'TMPDIR'].includes(name) && variables[name].includes('/'))
      .map((name) => ({ words: [`${name}=${this.variables[name]}`], inputs: [], outputs: [] }));
    const commands = commandsIn(typeof command === 'string' ? command : command.map(marked), this.variables);
    // It may hold code in a here-document.
    if (typeof command === 'string') this.written.addOfCode(writesIn(command));
    await this.readCommands(assignments, { isOwn: true });
    const ofVariables = [...this.folders];
    this.folders.clear();
    await this.readCommands(commands, { isOwn: true });
    for (const file of copied) await this.readScript(file);
    // The set grows as it is walked.
    for (const file of this.files) if (!this.python.has(file)) await this.readScript(file);
    const versions = [...this.python.versions(), ...this.nodePackages.values()];
    const written = this.written.lasting();
    const folders = [...new Set([...ofVariables.filter((folder) => !this.isScratch(folder)), ...this.folders])];
    const files = [...this.files].filter((file) => !this.written.has(file));
    const isData = (file: string): boolean =>
      !this.code.has(file) && (!isCompiled(file) || folders.some((folder) => isInside(folder, file)));
    const missing = [...this.missing].filter((path) => !this.written.has(path));
    const data = new Set(files.filter(isData));
    return { files, data, folders, shellScripts: this.shellScripts, versions, missing, written };
  }

  /** Whether the command writes into a variable's folder, and runs nothing that may read that variable. */
  private isScratch(folder: string): boolean {
    if (!this.written.lasting().some((path) => isInside(folder, path))) return false;
    const { variables } = this.request;
    const names = Object.keys(variables).filter((name) => variables[name].includes(folder));
    const mention = new RegExp(`\\b(${names.join('|')})\\b`);
    const isOpaque = (file: string): boolean => isCompiled(file) && !isOfSystem(file) && !languageOf(file);
    return ![...this.code.values()].some((text) => mention.test(text)) && ![...this.files].some(isOpaque);
  }

  private async readCommands(commands: readonly SimpleCommand[], origin: Origin): Promise<void> {
    const calls = commands.map(callOf);
    for (const { words } of commands) for (const word of words) this.wordsAround.set(pathOfWord(word), words);
    const readSoFar = new Set<string>();
    // These count for all words, as a loop or a variable can bring them to bear on earlier ones.
    for (const call of calls) {
      for (const word of call.read) readSoFar.add(word);
      // A file that is read and then replaced, as when it is sorted in place, is an input.
      const isInput = (word: string): boolean => readSoFar.has(word) && call.replaced.includes(word);
      for (const word of call.written) if (!isInput(word)) this.written.add(word);
      for (const word of call.read) {
        // It may be code for `node -e` or `python -c`.
        if (word.includes('(')) this.written.addOfCode(writesIn(unmarked(word)));
        await this.noteFolders(word, call, origin);
      }
    }
    for (const { read, startsPrograms } of calls) {
      let language: Language | undefined;
      for (const word of read) {
        if (startsPrograms) await this.lookUp(word);
        if (!word.startsWith('PATH=')) await this.takeWord(word, origin, language);
        // An interpreter's script is the first word after it that is no flag.
        if (!word.startsWith('-')) language = languageOf(word);
      }
      await this.takeFiles(this.python.filesOfCommand(read, this.bases));
    }
  }

  private async noteFolders(word: string, { changesFolder }: Call, { home }: Origin): Promise<void> {
    const isSearchPath = word.startsWith('PATH=');
    for (const path of pathsInWord(word)) {
      const known = isAbsolute(path) ? path.split(UNKNOWN)[0] : path;
      const isFolderMeant = isAbsolute(path) || changesFolder || (isSearchPath && path.includes('/'));
      for (const place of isFolderMeant ? placesOfPath(known, this.bases, home) : []) {
        if (isShared(place) || !statIfAny(place)?.isDirectory()) continue;
        if (isSearchPath) await this.addSearchPath(place);
        else if (isEnvironment(place)) await this.addSearchPath(join(place, 'bin'));
        else this.bases.add(place);
      }
    }
  }

  private async addSearchPath(folder: string): Promise<void> {
    this.searchPaths.add(folder);
    await this.takeFiles([...this.programNames].flatMap((name) => programOnPath(name, folder) ?? []));
  }

  private async lookUp(name: string): Promise<void> {
    if (!PROGRAM_NAME.test(name) || this.programNames.has(name)) return;
    this.programNames.add(name);
    await this.takeFiles([...this.searchPaths].flatMap((path) => programOnPath(name, path) ?? []));
  }

  private async takeWord(word: string, { home, isOwn }: Origin, language?: Language): Promise<void> {
    // Outside the project, a variable such as LD_LIBRARY_PATH lists the system's own folders.
    const takesFolder = (path: string): boolean => isOwn && (!/^\w*PATH=/.test(word) || isInside(this.project, path));
    for (const given of pathsInWord(word)) {
      if (!/[\p{L}\p{N}]/u.test(given) || this.written.has(given)) continue;
      if (language) this.languages.set(normalize(given), language);
      if (isAbsolute(given) && !existsSync(given) && !this.request.isIgnored(given)) this.missing.add(given);
      for (const place of placesOfPath(given, this.bases, home)) {
        const paths = isOwn ? await matchesOf(place) : [place];
        if (language) for (const path of paths) this.languages.set(path, language);
        await this.takeFiles(paths);
        for (const path of paths.filter(takesFolder)) this.takeFolder(path);
      }
    }
  }

  /** A path that ends in a slash stands for the folder's content, which counts even if the command makes the folder. */
  private takeFolder(given: string): void {
    const path = resolve(given);
    if (!statIfAny(path)?.isDirectory() || isShared(path) || isInside(path, this.project) || isEnvironment(path))
      return;
    if (!this.written.has(given) && !this.request.isIgnored(`${path}/`)) this.folders.add(path);
  }

  private async takeFiles(paths: readonly string[]): Promise<void> {
    for (const path of paths) {
      if (this.files.has(path) || this.written.has(path) || !isReadable(path) || this.request.isIgnored(path)) continue;
      this.files.add(path);
      if (languageOf(path) === 'python' && isProgram(path)) await this.python.add(path);
    }
  }

  /** `file` is relative if the command has a copy of it, and then nothing else of the project lies beside it. */
  private async readScript(file: string): Promise<void> {
    const script = isReadable(file) ? scriptAt(file) : undefined;
    if (!script) return isProgram(file) ? this.takeFiles(await librariesOf(file, this.request.variables)) : undefined;
    const language =
      script.language ?? this.languages.get(file) ?? (extname(file) === '' && isProgram(file) ? 'shell' : undefined);
    const home = isAbsolute(file) ? dirname(realpathSync(file)) : undefined;
    // Programs install themselves in hidden folders, which lie in the project if that is the home folder.
    const isOwn = isInside(this.project, file) && !/(^|\/)\./.test(relative(this.project, file));
    if (script.shebang) await this.readCommands(commandsIn(script.shebang, {}), { isOwn: false });
    if (language) this.code.set(file, language === 'shell' ? '' : script.text);
    const argv = [...(language === 'node' ? ['node'] : []), UNKNOWN, ...this.argumentsOf(file)];
    if (language === 'shell') {
      if (isOwn || !home) this.shellScripts.push(script.text);
      const variables = withArguments(this.variables, script.text, argv);
      await this.readCommands(commandsIn(marked(script.text), variables), { home, isOwn });
    } else if (language) await this.readCode(script, extname(file), argv, home);
    if (language === 'python') await this.takeFiles(this.python.filesOfScript(script, this.bases, home));
    if (language !== 'node' || !home) return;
    const { entries, versions } = nodePackagesOf(script, realpathSync(file));
    for (const pair of versions) this.nodePackages.set(pair.join(), pair);
    await this.takeFiles(entries);
  }

  private argumentsOf(script: string): readonly string[] {
    const words = this.wordsAround.get(script) ?? [];
    return words.slice(words.findIndex((word) => pathOfWord(word) === script) + 1);
  }

  private async readCode(script: Script, extension: string, argv: readonly string[], home?: string): Promise<void> {
    const { paths, writes, commands } = mentionsIn(script);
    this.written.addOfCode(writes, argv);
    const starts = [home ?? [], READS_PROJECT.test(script.text) ? this.project : [], ...this.bases];
    const folders = [...new Set(starts.flat())];
    const extendsImports = script.text.includes('sys.path');
    for (const text of paths.filter((path) => !writes.paths.includes(path))) {
      for (const place of placesOf(text, folders)) {
        if (isNameOfData(text) || isProgram(place)) await this.takeFiles([place]);
        if (extendsImports && !isShared(place) && statIfAny(place)?.isDirectory()) this.bases.add(place);
        // An import may leave the extension out.
        const endings = /^\.\.?\//.test(text) ? [extension, '.js', '.json', '/index.js'] : [extension];
        await this.takeFiles(endings.filter(Boolean).map((ending) => place + ending));
      }
    }
    for (const command of commands) await this.readCommands(commandsIn(command, this.variables), { isOwn: false });
  }
}

function isCompiled(file: string): boolean {
  return isProgram(file) && !scriptAt(file);
}

/** Whether it is a venv or a conda environment. Only the programs and packages that are used count for the key. */
function isEnvironment(folder: string): boolean {
  return ['pyvenv.cfg', 'conda-meta'].some((name) => existsSync(join(folder, name)));
}
