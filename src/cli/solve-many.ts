import { statSync } from 'node:fs';
import { join } from 'node:path';
import { assertOutputs, writeTextFile } from '../base/files/atomic-write.js';
import { formatCsv, type Cell } from '../base/files/csv.js';
import { isStream } from '../base/files/file-identity.js';
import { isFolder } from '../base/files/is-folder.js';
import { changedSince } from '../base/files/stamp.js';
import { errorAt, InputError, messageOf } from '../base/input-error.js';
import { formatTable, tableOf, type Column } from '../evaluation/report/tables.js';
import { instanceNameOf, readProblem } from '../formats/problem-file.js';
import { byInstanceName, problemFilesAt } from '../formats/problem-files.js';
import { formatSolution } from '../formats/solution-file.js';
import { bestOf, resultOf } from '../library/outcome.js';
import type { SolveResult } from '../library/solve-result.js';
import type { Interruptions, SolveThread } from '../library/solve-thread.js';
import type { SolveSettings } from '../methods/solve.js';
import { UnsupportedProblem } from '../problem/unsupported.js';
import { EXIT } from './exit-codes.js';
import { interruptions } from './interruptions.js';
import { setAsideSolution } from './outdated-solution.js';
import { asText, logFileOf, sayIdleCores, sayRemarks, settingsOf, threadsFor, type SolveFlags } from './solve.js';

/** What became of one file. It is `skipped` if the command was stopped before its turn. */
interface FileResult extends Partial<Omit<SolveResult, 'status'>> {
  readonly file: string;
  readonly status: SolveResult['status'] | 'error' | 'skipped';
  readonly error?: string;
}

interface Batch {
  readonly thread: SolveThread;
  readonly settings: SolveSettings;
  readonly signals: Interruptions;
  readonly folder?: string;
  readonly flags: SolveFlags;
}

const TABLE_FILE = 'results.csv';

/** Solves the files in turn on one warm thread. A file that fails does not stop the others. */
export async function solveManyCommand(
  paths: readonly string[],
  flags: SolveFlags,
  thread: SolveThread,
): Promise<number> {
  const folder = outputFolderOf(flags);
  const files = [...new Set(paths.flatMap((path) => (isFolder(path) ? problemFilesAt(path, flags.format) : [path])))];
  const outputs =
    folder === undefined ? [] : [...byInstanceName(files).values()].map((file) => solutionFileOf(file, folder));
  assertOutputs([...outputs, folder && join(folder, TABLE_FILE), flags.log], [...files, flags.model ?? '']);
  const log = logFileOf(flags);
  const settings = settingsOf(flags);
  await thread.load(settings);
  const batch = { thread, settings: { ...settings, onLog: log?.add }, signals: interruptions(), folder, flags };
  const results: FileResult[] = [];
  let hasBadInput = false;
  for (const file of files) {
    let result: FileResult = { file, status: 'skipped' };
    if (!batch.signals.stop.aborted) {
      log?.add(`# ${file}`);
      result = await solveFile(file, batch).catch((error: unknown): FileResult => {
        const fault = error instanceof UnsupportedProblem ? errorAt({ file }, error.message) : error;
        hasBadInput ||= fault instanceof InputError;
        const message = messageOf(fault);
        console.error(message.startsWith(file) ? message : `${file}: ${message}`);
        return { file, status: 'error', error: message };
      });
    }
    // At once, as the command may be killed before its end.
    if (folder !== undefined) setAsideIfOutdated(result, folder);
    // Only JSON shows the solutions, and those of many files would fill the memory.
    results.push(flags.json ? result : { ...result, solution: undefined });
  }
  await thread.close();
  if (!batch.signals.stop.aborted) sayIdleCores(flags, results);
  console.log(flags.json ? JSON.stringify(results) : asTable(results));
  if (folder !== undefined) writeTextFile(join(folder, TABLE_FILE), formatCsv(results.map(rowOf)));
  log?.write();
  if (results.some(({ status }) => status === 'skipped')) return EXIT.interrupted;
  if (hasBadInput) return EXIT.badInput;
  return results.every(({ objective }) => typeof objective === 'number') ? EXIT.done : EXIT.failed;
}

function outputFolderOf({ out, outDir, start }: SolveFlags): string | undefined {
  if (start !== undefined) throw new InputError('--start is a solution of one problem, so it takes one file alone');
  if (out !== undefined && outDir !== undefined) throw new InputError('there is both --out and --out-dir; keep one');
  if (out !== undefined && (/\.sol(\.gz)?$/i.test(out) || isStream(out)))
    throw new InputError(`--out names one solution, ${out}, and there are many files; give a folder`);
  return outDir ?? out;
}

function solutionFileOf(file: string, folder: string): string {
  return join(folder, `${instanceNameOf(file)}.sol`);
}

async function solveFile(file: string, { thread, settings, signals, folder, flags }: Batch): Promise<FileResult> {
  const problem = readProblem(file, flags);
  const outcome = await thread.solve(problem, { ...settings, threads: threadsFor(problem, flags) }, signals);
  const best = bestOf(outcome);
  sayRemarks(file, outcome);
  console.error(`${file}: ${asText(problem, outcome, best)}`);
  if (best && folder !== undefined)
    writeTextFile(solutionFileOf(file, folder), formatSolution(problem, best, flags.dialect));
  return { file, ...resultOf(problem, outcome) };
}

/** The earlier solution of a skipped file holds unless the file is newer. */
function setAsideIfOutdated({ file, status, objective }: FileResult, folder: string): void {
  const solution = solutionFileOf(file, folder);
  const writtenAt = statSync(solution, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
  if (status === 'skipped' ? changedSince(writtenAt, [file]) : typeof objective !== 'number')
    setAsideSolution(solution);
}

function rowOf(result: FileResult): Record<string, Cell> {
  const { file, status, sense, objective, bound, gap, trace, seconds, error, warning, notice } = result;
  const remark = [error, warning, notice].filter(Boolean).join('; ');
  return { file, status, sense, objective, bound, found_after: trace?.at(-1)?.time, seconds, remark, gap };
}

function asTable(results: readonly FileResult[]): string {
  const short = (value?: number | null): string =>
    typeof value === 'number' ? String(Number(value.toPrecision(10))) : '-';
  const figures: Column<FileResult>[] = [
    ['objective', ({ objective }) => short(objective)],
    ['bound', ({ bound }) => short(bound)],
    ['found after', ({ trace }) => (trace?.length ? `${trace[trace.length - 1].time.toFixed(3)} s` : '-')],
  ];
  return formatTable(tableOf(results, ['file', 'status'], figures));
}
