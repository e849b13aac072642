import { few } from '../../base/few.js';
import { groupBy } from '../../base/group.js';
import { suggest } from '../../base/input-error.js';
import type { Run } from '../../methods/clock.js';
import { instanceKeyOf, type Attempt } from './attempts.js';
import type { Evaluation, SummaryRow } from './evaluation.js';

const MAX_NAMES_SHOWN = 3;

/** What is said of a method if `count` of its runs have that field. */
const CAVEATS_BY_FIELD: Partial<Record<keyof Run, (method: string, count: number) => string>> = {
  startSeconds: (method) => `${method} goes on from another run, whose time comes on top of its own limit.`,
  instead: (method, count) =>
    `In ${count} of its runs, ${method} remembered no instance like the one at hand, and used its network.`,
  rejected: (method, count) =>
    `In ${count} of its runs, ${method} gave solutions that were infeasible or unreadable; they do not count.`,
  isUnchecked: (method) =>
    `The objectives of ${method} are its own claims: its module was not given the instance to check them on.`,
};

/** Warnings that need only the scores, so that they can also be given for an evaluation that stored none. */
export function caveatsOf({ runs }: Pick<Evaluation, 'runs'>): string[] {
  const unsupported = runs.filter(({ status }) => status === 'unsupported');
  return groupBy(unsupported, ({ method }) => method).map((own) => {
    const count = new Set(own.map(({ group, instance }) => JSON.stringify([group, instance]))).size;
    return `The solver of "${own[0].method}" could not take ${count} of the instances; they count as having no solution.`;
  });
}

/** Warnings that need the runs themselves. */
export function caveatsOnRuns(attempts: readonly Attempt[], summary: readonly SummaryRow[]): string[] {
  const uneven = groupBy(attempts, ({ group }) => group).flatMap((own) => {
    const [{ group }] = own;
    const total = groupBy(own, instanceKeyOf).length;
    const short = summary.filter((row) => row.group === group && row.instances < total).map(({ method }) => method);
    if (short.length === 0) return [];
    return `In ${group}, ${someOf(short)} ran on fewer than all ${total} instances, so the means are not comparable. Wins count only the instances that every method ran.`;
  });
  const flagged = Object.entries(CAVEATS_BY_FIELD).flatMap(([field, say]) => {
    const runs = attempts.map(({ run }) => run).filter((run) => run[field as keyof Run]);
    return groupBy(runs, ({ method }) => method).map((own) => say(`"${own[0].method}"`, own.length));
  });
  return [...uneven, ...flagged];
}

/** A name that is spelled otherwise would silently leave an instance with a weaker reference. */
export function caveatsOnBestKnown(attempts: readonly Attempt[], published: ReadonlyMap<string, number>): string[] {
  const instances = new Set(attempts.map(({ instanceName }) => instanceName));
  const unlisted = [...instances].filter((name) => !published.has(name));
  const unmatched = [...published.keys()].filter((name) => !instances.has(name));
  const hints = unlisted.length > 0 ? unmatched.slice(0, 100).map((name) => [name, suggest(name, unlisted)]) : [];
  const close = hints.find(([, hint]) => hint.startsWith('Did'));
  const hint = close ? ` For "${close[0]}": ${close[1]}` : '';
  return [
    unlisted.length > 0 &&
      `The table of best known values lacks ${unlisted.length} of the instances, such as ${unlisted[0]}.`,
    unmatched.length > 0 &&
      `The table of best known values has names that match no instance: ${someOf(unmatched)}.${hint}`,
  ].filter((caveat) => caveat !== false);
}

/** A misspelt name omits nothing, so the method that was meant still sets the reference values. */
export function caveatsOnOmitted(omitted: readonly string[], methods: readonly string[]): string[] {
  return omitted
    .filter((name) => !methods.includes(name))
    .map((name) => `"omit" names "${name}", which is the method of no run. ${suggest(name, [...new Set(methods)])}`);
}

function someOf(names: readonly string[]): string {
  const quoted = names.map((name) => `"${name}"`);
  return few(quoted, MAX_NAMES_SHOWN);
}
