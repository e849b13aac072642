import { byKey, groupBy } from '../../base/group.js';
import { instanceKeyOf, tableNames, type Attempt } from './attempts.js';

/** Gives attempts that must not be ranked together groups of their own, and says why. */
export function withComparableGroups(given: readonly Attempt[]): { attempts: Attempt[]; caveats: string[] } {
  const trainedOn = new Set(given.filter(({ run }) => run.wasTrainedOn).map(({ run }) => run.instance));
  const bySplit = given.map((attempt) => {
    const { split = 'test' } = attempt.settings;
    const trueSplit = trainedOn.has(attempt.run.instance) ? 'train' : split;
    if (trueSplit === 'test') return attempt;
    const settings = { ...attempt.settings, split: trueSplit };
    return { ...attempt, group: `${attempt.group} (${trueSplit})`, settings };
  });
  const notForTests = bySplit.filter((attempt) => !isTest(attempt));
  const caveats = groupBy(notForTests, ({ group }) => group).map(([{ group, settings }]) => {
    const use = settings.split === 'train' ? 'training' : settings.split;
    return `${group} holds ${use} instances, so its figures are no test of what was trained or chosen on them.`;
  });
  const leaked = given.find((attempt) => isTest(attempt) && trainedOn.has(attempt.run.instance));
  if (leaked)
    caveats.push(
      `A model was trained on test instances, such as ${leaked.instanceName}; they count as training instances.`,
    );
  const attempts = groupBy(bySplit, ({ group }) => group).flatMap((own) => {
    const sets = connectedComponents(own);
    const [{ group }] = own;
    if (sets.length === 1) return withDistinctNames(own);
    caveats.push(
      `The methods of ${group} ran on different instances and cannot be compared, so it has ${sets.length} sets.`,
    );
    return sets.flatMap((set, k) =>
      withDistinctNames(set).map((attempt) => ({ ...attempt, group: `${group} (set ${k + 1})` })),
    );
  });
  return { attempts, caveats };
}

export function isTest({ settings: { split = 'test' } }: Attempt): boolean {
  return split === 'test';
}

/** The connected components of the methods, where two are joined if they share an instance. Found by union-find. */
function connectedComponents(attempts: readonly Attempt[]): Attempt[][] {
  const names = tableNames(attempts);
  const parents = new Map<string, string>();
  const rootOf = (attempt: Attempt): string => {
    let name = names.get(attempt) as string;
    while (parents.has(name)) name = parents.get(name) as string;
    return name;
  };
  for (const [first, ...rivals] of groupBy(attempts, instanceKeyOf)) {
    for (const rival of rivals) if (rootOf(rival) !== rootOf(first)) parents.set(rootOf(rival), rootOf(first));
  }
  return groupBy(attempts, rootOf);
}

/** Two stages can draw different instances under one name, and tables pair runs by name. */
function withDistinctNames(attempts: readonly Attempt[]): Attempt[] {
  const byName = [...byKey(attempts, ({ instanceName }) => instanceName)];
  const contents = new Map(byName.map(([name, own]) => [name, [...new Set(own.map(({ run }) => run.instance))]]));
  return attempts.map((attempt) => {
    const place = contents.get(attempt.instanceName)?.indexOf(attempt.run.instance) ?? 0;
    return place === 0 ? attempt : { ...attempt, instanceName: `${attempt.instanceName} (${place + 1})` };
  });
}
