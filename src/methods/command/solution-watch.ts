import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Budget } from '../../base/budget.js';
import { errorAt, InputError, messageOf, quote } from '../../base/input-error.js';
import { isRecord } from '../../base/record.js';
import { parseSolution } from '../../formats/solution-file.js';
import type { Problem } from '../../problem/problem.js';
import type { Claim } from '../claimed-solutions.js';

interface TimedText {
  readonly text: string;
  readonly time: number;
}

/** A file that grows after a longer pause holds a new solution. */
const WRITING_SECONDS = 0.1;
const SOLUTION_LINE = /^\s*\{\s*"solution"\s*:/;

/** Notes when a program's solutions appear. They are read once it has ended, so that reading takes none of its time. */
export class SolutionWatch {
  private readonly printed: TimedText[] = [];
  private readonly files = new Map<string, { stamp: string; versions: TimedText[] }>();
  private readonly given: ReadonlySet<string>;

  constructor(
    private readonly folder: string,
    private readonly budget: Budget,
  ) {
    this.given = new Set(readdirSync(folder));
  }

  /** Whether the line is a solution. */
  takeLine(text: string): boolean {
    const isSolution = SOLUTION_LINE.test(text);
    if (isSolution) this.printed.push({ text, time: this.budget.elapsed() });
    return isSolution;
  }

  /** Takes each new or changed `.sol` file at the top of the folder. */
  lookAtFiles(): void {
    try {
      for (const name of readdirSync(this.folder))
        if (name.endsWith('.sol') && !this.given.has(name)) this.lookAt(name);
    } catch (error) {
      // The program may just be replacing the file.
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
  }

  /** `unreadable` says what is wrong with each that could not be read. */
  claimsOn(problem: Problem): { claims: Claim[]; unreadable: string[] } {
    const claims: Claim[] = [];
    const unreadable: string[] = [];
    const take = (time: number, read: () => Float64Array): void => {
      try {
        claims.push({ x: read(), time });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        unreadable.push(error.message);
      }
    };
    const indexOfName = new Map(problem.variableNames.map((name, variable) => [name, variable]));
    for (const [k, { text, time }] of this.printed.entries())
      take(time, () => parseLine(text, `the printed solution ${k + 1}`, indexOfName));
    for (const [name, { versions }] of this.files) {
      for (const { text, time } of versions.filter(({ text }) => !/^no solution available/m.test(text)))
        take(time, () => parseSolution(text, name, problem).x);
    }
    return { claims, unreadable };
  }

  private lookAt(name: string): void {
    const path = join(this.folder, name);
    const found = statSync(path);
    const stamp = `${found.ino} ${found.size} ${found.mtimeMs}`;
    const { stamp: known, versions = [] } = this.files.get(name) ?? {};
    if (stamp === known || !found.isFile()) return;
    const text = readFileSync(path, 'utf8').replace(/\r\n?/g, '\n');
    const time = this.budget.elapsed();
    this.files.set(name, { stamp, versions });
    const last = versions.at(-1);
    if (text === '' || text === last?.text) return;
    // A file that was caught while it was being written counts from when it is whole.
    if (last && time - last.time < WRITING_SECONDS && text.startsWith(last.text)) versions.pop();
    versions.push({ text, time });
  }
}

/** `{"solution": [0, 1]}` in the order of the variables, or `{"solution": {"x2": 1}}`, where the rest are 0. */
function parseLine(text: string, file: string, indexOfName: ReadonlyMap<string, number>): Float64Array {
  const { solution } = parseJson(text, file);
  const x = new Float64Array(indexOfName.size);
  const isList = Array.isArray(solution);
  if (isList ? solution.length !== x.length : !isRecord(solution))
    throw errorAt({ file }, `expected a list of ${x.length} numbers, or a map from names to numbers`);
  for (const [name, value] of Object.entries(solution as object)) {
    const variable = isList ? Number(name) : indexOfName.get(name);
    if (variable === undefined) throw errorAt({ file }, `the problem has no variable ${quote(name)}`);
    if (typeof value !== 'number' && typeof value !== 'boolean')
      throw errorAt({ file }, `expected a number, found ${quote(JSON.stringify(value))}`);
    x[variable] = Number(value);
  }
  return x;
}

function parseJson(text: string, file: string): { solution: unknown } {
  try {
    return JSON.parse(text) as { solution: unknown };
  } catch (error) {
    throw errorAt({ file }, `is not JSON: ${messageOf(error)}`);
  }
}
