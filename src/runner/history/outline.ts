import { byKey } from '../../base/group.js';
import { isFileInput, isModuleInput, pathsIn } from '../../base/options.js';
import type { Task } from '../plan/task.js';
import { entriesOf } from '../spec/matrix.js';
import type { StageSpec } from '../spec/spec.js';
import type { Reference } from '../spec/wiring.js';
import type { StageOutline } from './past-run.js';

export function outlineOf(stage: StageSpec, tasks: readonly Task[]): StageOutline {
  const works = [...new Set(tasks.map(({ work }) => work))];
  const files = works.flatMap(({ options, recordedOptions }) =>
    Object.keys(recordedOptions).flatMap((name) => {
      const hashes = [recordedOptions[name]].flat();
      return pathsIn(options[name]).map((path, k) => [path, String(hashes[k])] as const);
    }),
  );
  const { pool, per, match, gather, halving } = stage;
  const inputs = [...stage.wiring].map(([name, references]) => [`input ${name}`, references.map(describe).join(', ')]);
  const keys = Object.entries({ pool, per, match, gather }).map(([key, names]) => [key, names.join(', ')]);
  const rungs = halving && `${halving.option} ${halving.budgets.join(', ')} by ${halving.metric}`;
  return {
    uses: stage.uses,
    code: works[0].code,
    options: distinctValues(stage.points.flatMap(({ options }) => Object.entries(options).flatMap(shownEntries))),
    wiring: Object.fromEntries(
      [...inputs, ...keys, ['halving', rungs]].filter(([, text]) => text),
    ) as StageOutline['wiring'],
    tools: distinctValues(works.flatMap(({ tools }) => Object.entries(tools))),
    files: Object.fromEntries(files),
  };
}

/** A map's entries count as options, as they do in a sweep. Lists of files are left to the outline's `files`. */
function shownEntries([name, value]: [string, unknown]): [string, unknown][] {
  if (isFileInput(value) || isModuleInput(value)) return [[name, pathsIn(value)[0]]];
  return value === undefined || pathsIn(value).length > 0 ? [] : entriesOf({ name, value });
}

function distinctValues<T>(entries: readonly [string, T][]): Record<string, T[]> {
  const distinct = (own: [string, T][]): T[] => [
    ...new Map(own.map(([, each]) => [JSON.stringify(each), each])).values(),
  ];
  return Object.fromEntries([...byKey(entries, ([name]) => name)].map(([name, own]) => [name, distinct(own)]));
}

function describe({ stage, writtenFilter }: Reference): string {
  return [stage, ...Object.entries(writtenFilter).map(([label, values]) => `${label}=${values.join('|')}`)].join(' ');
}
