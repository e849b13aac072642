import { statSync } from 'node:fs';
import { groupBy } from '../../base/group.js';
import { describeLabels } from '../../base/labels.js';
import { duration } from '../../evaluation/metrics/verdict.js';
import { formatTable, formatValue } from '../../evaluation/report/tables.js';
import { Cache } from '../../runner/cache/cache.js';
import { isLive } from '../../runner/cache/lease.js';
import type { PastRun } from '../../runner/history/past-run.js';
import { restore } from '../../runner/history/restore.js';
import { RunHistory } from '../../runner/history/run-history.js';
import { artifactsFolderOf } from '../../runner/run.js';
import { pipelineNameOf } from '../../runner/spec/spec.js';
import type { Facts } from '../../runner/stage.js';
import type { CacheFlags } from './cache.js';
import { describeTally, shortPath } from './progress.js';

const MAX_RESULTS_SHOWN = 2;

export function runsCommand(given: string | undefined, which: string | undefined, flags: CacheFlags): void {
  const { cache, history, pipeline } = openHistory(given ?? '', flags);
  const shown = ({ spec, results, variant, lost, lostFiles, lease = '', ...run }: PastRun): Shown => ({
    ...run,
    status: run.status === 'running' && !isLive(cache, lease) ? 'killed' : run.status,
  });
  if (which === undefined) {
    const runs = history.list(given === undefined ? undefined : pipeline).map(shown);
    const text =
      runs.length > 0 ? listOf(runs, given === undefined) : `No run is on record in ${shortPath(cache.folder)}`;
    return console.log(flags.json ? JSON.stringify(runs) : text);
  }
  const run = history.find(pipeline, which);
  const texts = history.hasLost(run, run.spec) ? {} : history.specOf(run).texts;
  console.log(flags.json ? JSON.stringify({ ...shown(run), spec: texts }) : detailsOf(shown(run), texts));
}

export function nameCommand(given: string, which: string, name: string | undefined, flags: CacheFlags): void {
  const { history, pipeline } = openHistory(given, flags);
  const run = history.find(pipeline, which);
  if (name !== undefined && name !== run.name) history.assertFreeName(pipeline, name);
  history.update(run, { name });
  const text = `Run ${run.number} ${name === undefined ? 'has no name' : `is called "${name}"`} now.`;
  console.log(flags.json ? JSON.stringify({ run: run.number, name }) : text);
}

export function restoreCommand(given: string, which: string, flags: CacheFlags): void {
  const { cache, history, pipeline } = openHistory(given, flags);
  const run = history.find(pipeline, which);
  const artifacts = artifactsFolderOf(pipeline, flags.artifactsDir);
  const { files, notes } = restore(run, cache, artifacts);
  for (const note of notes) console.error(`${note.task}: ${note.text}`);
  const text = `The ${files} files of ${describeRun(run)} are in ${shortPath(artifacts)}`;
  console.log(flags.json ? JSON.stringify({ artifacts, run: run.number, files }) : text);
}

/** A pipeline is given by its file, or by its name once that file is gone. */
export function openHistory(
  given: string,
  { cacheDir, readCache }: CacheFlags,
): { cache: Cache; history: RunHistory; pipeline: string } {
  const cache = new Cache(cacheDir, { isReadOnly: true, further: readCache });
  const isFile = /\.ya?ml$/i.test(given) || statSync(given, { throwIfNoEntry: false })?.isFile();
  return { cache, history: new RunHistory(cache), pipeline: isFile ? pipelineNameOf(given) : given };
}

export function describeRun({ number, name }: Pick<PastRun, 'number' | 'name'>): string {
  return `run ${number}${name === undefined ? '' : ` (${name})`}`;
}

export function describeCommit({ git }: Pick<PastRun, 'git'>): string {
  return git ? git.commit.slice(0, 8) + (git.isDirty ? '+edits' : '') : '';
}

type Internal = 'spec' | 'results' | 'variant' | 'lost' | 'lostFiles' | 'lease';
type Shown = Omit<PastRun, Internal | 'status'> & { readonly status: PastRun['status'] | 'killed' };

function listOf(runs: readonly Shown[], showsPipeline: boolean): string {
  const rows = runs.map((run) => ({
    pipeline: showsPipeline ? run.pipeline : '',
    run: run.number,
    name: run.name ?? '',
    started: localTime(run.startedAt),
    took: run.endedAt === undefined ? '' : duration((run.endedAt - run.startedAt) / 1000),
    status: run.status,
    commit: describeCommit(run),
    flags: [...run.settings, ...run.until.map((name) => `until ${name}`)].join(' '),
    result: headlineOf(run),
  }));
  return tableOf(rows);
}

/** The best method of each group, or else the range of each metric. */
function headlineOf({ summary = {}, metrics = {} }: Shown): string {
  const bests = groupBy(Object.values(summary).at(-1) ?? [], ({ group }) => String(group)).map(
    ([{ group, method, primal_integral: integral, partial }]) =>
      `${group}: ${method}, primal integral ${Number(integral).toFixed(4)}${partial ? ' (partial)' : ''}`,
  );
  const results = bests.length > 0 ? bests : rangesOf(Object.values(metrics).at(-1) ?? {});
  return [...results.slice(0, MAX_RESULTS_SHOWN), ...(results.length > MAX_RESULTS_SHOWN ? ['…'] : [])].join('; ');
}

function rangesOf(ranges: Readonly<Record<string, readonly number[]>>): string[] {
  return Object.entries(ranges).map(([name, range]) => `${name} ${[...new Set(range.map(formatValue))].join(' to ')}`);
}

function detailsOf(run: Shown, texts: Readonly<Record<string, string>>): string {
  const params = Object.entries(run.params).map(([name, value]) => [name, JSON.stringify(value)] as const);
  const facts = [
    `${run.pipeline}, ${describeRun(run)}: ${run.status}, started ${localTime(run.startedAt)}`,
    run.git && `commit ${describeCommit(run)}${run.git.branch ? ` on ${run.git.branch}` : ''}`,
    params.length > 0 && `params ${describeLabels(Object.fromEntries(params))}`,
    ...Object.entries(run.stages ?? {}).map(([id, tally]) =>
      [`  ${id} (${tally.uses}): ${describeTally(tally)}`, ...rangesOf(run.metrics?.[id] ?? {})].join('; '),
    ),
  ];
  return [
    facts.filter(Boolean).join('\n'),
    ...Object.values(run.summary ?? {}).map(tableOf),
    ...Object.entries(texts).map(([file, text]) => `==> ${file}\n${text.trimEnd()}`),
  ].join('\n\n');
}

/** Without the columns that are empty. */
function tableOf(rows: readonly Facts[]): string {
  const header = Object.keys(rows[0]).filter((column) => rows.some((row) => row[column] !== ''));
  const cells = rows.map((row) => header.map((column) => formatValue(row[column])));
  return formatTable({ header, wordColumns: header.length, rows: cells });
}

function localTime(time: number): string {
  const local = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 16).replace('T', ' ');
}
