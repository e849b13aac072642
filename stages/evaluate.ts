import { groupBy } from '../src/base/group.js';
import { InputError } from '../src/base/input-error.js';
import { sumOf } from '../src/base/mean.js';
import { file, integer, number, optional, texts } from '../src/base/options.js';
import { instanceKeyOf, withFallbackNames, tableNames, type Attempt } from '../src/evaluation/metrics/attempts.js';
import { caveatsOf, caveatsOnBestKnown, caveatsOnOmitted, caveatsOnRuns } from '../src/evaluation/metrics/caveats.js';
import { collectionStatistics } from '../src/evaluation/metrics/collection.js';
import type { Evaluation } from '../src/evaluation/metrics/evaluation.js';
import { withComparableGroups } from '../src/evaluation/metrics/grouping.js';
import { keptRuns } from '../src/evaluation/metrics/kept-runs.js';
import { verdictOn } from '../src/evaluation/metrics/verdict.js';
import { evaluationExtras, type Phase } from '../src/evaluation/report/attachments.js';
import { layoutFigures } from '../src/evaluation/report/wind/figures.js';
import { csvWith, missingCsv, warningOf } from '../src/evaluation/report/partial.js';
import type { Figure } from '../src/evaluation/report/section.js';
import { formatTable, summaryTable, sweepRows, sweepTable } from '../src/evaluation/report/tables.js';
import type { Instance } from '../src/families/family.js';
import { readBestKnown } from '../src/formats/best-known.js';
import { fingerprintOf } from '../src/problem/fingerprint.js';
import { defineStage, many, maybe, type Gathered, type TaskContext } from '../src/runner/stage.js';
import * as artifacts from './common/artifacts.js';

const everything = { pools: (): boolean => true, isLabelled: true };

/** Primal gap, primal integral, wins and feasibility rate, by group and method. */
export const evaluate = defineStage({
  kind: 'evaluate',
  options: {
    bestKnown: optional(file()),
    layouts: integer({ default: 1, minimum: 0 }),
    omit: optional(texts()),
    within: number({ default: 0, minimum: 0, maximum: 1 }),
  },
  inputs: {
    runs: many(artifacts.run, everything),
    references: maybe(many(artifacts.run, { pools: () => true })),
    training: maybe(many(artifacts.fixRatio, { pools: () => true, isCosted: true })),
    settings: maybe(many(artifacts.settings, { pools: () => true, isCosted: true })),
    instances: maybe(many(artifacts.instance, everything)),
    samples: maybe(many(artifacts.samples, everything)),
  },
  output: artifacts.evaluation,
  phaseOf: (): Phase => 'test',
  isSummary: true,
  takesPartial: true,
  check: (_, given) =>
    given.has('training') && given.has('settings')
      ? { option: 'settings', cause: 'the inputs "training" and "settings" both give the cost of training; keep one' }
      : undefined,
  async run(inputs, { bestKnown, layouts, omit = [], within }, context) {
    const { runs, references = [], samples = [], instances = [] } = inputs;
    const { compare, summariseCollection } = await import('../src/evaluation/metrics/comparison.js');
    const { evaluationPage } = await import('../src/evaluation/report/evaluation-page.js');
    const { bestSettingsOf } = await import('../src/evaluation/report/sections/sweep.js');
    const { sizeTable } = await import('../src/evaluation/report/sections/sizes.js');
    const { missing } = context;
    const given = runs.map(({ labels: { group, instance, ...settings }, load }) => ({
      group: String(group),
      instanceName: String(instance),
      settings,
      run: load(),
    }));
    const methods = given.map(({ run }) => run.method);
    const kept = given.filter(({ run }) => !omit.includes(run.method));
    if (kept.length === 0) throw new InputError(`"omit" leaves no run, as all are of ${omit.join(' or ')}`);
    const { attempts, caveats: onGroups } = withComparableGroups(withFallbackNames(kept));
    const names = new Set(attempts.map(({ instanceName }) => instanceName));
    const published = bestKnown ? readBestKnown(bestKnown.$file, names) : new Map<string, number>();
    const collected = samples.map(({ labels, load }) => ({
      group: String(labels.group),
      ...collectionStatistics(load()),
    }));
    const { forHistory, ...compared } = compare(
      attempts,
      { runs: references.map(({ load }) => load()), published },
      within,
    );
    const caveats = [
      ...onGroups,
      ...caveatsOnOmitted(omit, methods),
      ...caveatsOf(compared),
      ...caveatsOnRuns(attempts, compared.summary),
      ...(bestKnown ? caveatsOnBestKnown(attempts, published) : []),
    ];
    const evaluation = {
      ...compared,
      collection: summariseCollection(collected),
      caveats,
      missing: missing.length || undefined,
    };
    const groups = groupBy(attempts, ({ group }) => group);
    // A verdict needs every test run. A candidate that failed before the choice does not matter to it.
    const isTestWhole = !missing.some(({ input }) => ['runs', 'references', 'training', 'settings'].includes(input));
    const training = isTestWhole ? (['training', 'settings'] as const).find((name) => inputs[name]) : undefined;
    const seconds = training && sumOf(Object.values(context.costOf(training)));
    const verdicts =
      seconds === undefined
        ? []
        : groups.map(
            (own) =>
              (groups.length > 1 ? `${own[0].group}: ` : '') + verdictOn(own, evaluation.summary, seconds, within),
          );
    const extras = { verdicts, layouts: layoutsOf(groups, layouts, instances, evaluation) };
    const { html, figures } = evaluationPage(evaluation, extras, missing);
    context.attach(evaluationExtras, extras);
    publishTables(evaluation, context);
    context.publish('report.html', html);
    if (verdicts.length > 0) context.publish('verdict.txt', `${verdicts.join('\n')}\n`);
    for (const { file: name, svg } of figures) context.publish(name, svg);
    const rows = evaluation.summary.map((row) => (missing.length > 0 ? { ...row, partial: true } : row));
    context.summarise(rows, keptRuns.encode({ runs: forHistory }));
    const hasSeeds = evaluation.sweep.some(({ seeds }) => seeds > 1);
    const table = formatTable((hasSeeds ? sweepTable : summaryTable)(evaluation));
    const warning = missing.length > 0 ? [warningOf(missing)] : [];
    const bySize = evaluation.sizes?.length ? ['', formatTable(sizeTable(evaluation.sizes))] : [];
    context.note([...warning, table, ...bySize, ...bestSettingsOf(evaluation), ...caveats, ...verdicts].join('\n'));
    return evaluation;
  },
});

/** The first few farms of each group. */
function layoutsOf(
  groups: readonly Attempt[][],
  count: number,
  instances: readonly Gathered<Instance>[],
  evaluation: Evaluation,
): Figure[] {
  if (instances.length === 0) return [];
  const names = tableNames(groups.flat());
  return groups
    .flatMap((own) => groupBy(own, instanceKeyOf).slice(0, count))
    .flatMap((rivals, k) => {
      const [{ group, instanceName, run }] = rivals;
      // A group or an instance may have had something added to its name.
      const source = instances.find(
        ({ labels, load }) =>
          group.startsWith(String(labels.group)) &&
          instanceName.startsWith(String(labels.instance)) &&
          fingerprintOf(load()) === run.instance,
      );
      return source ? layoutFigures(source.load(), rivals, evaluation, k + 1, names) : [];
    });
}

function publishTables(evaluation: Evaluation, { publish, missing }: TaskContext): void {
  const { summary, runs, collection, transfer, transferLoss = [], sizes = [] } = evaluation;
  const tables = {
    summary,
    runs,
    sweep: sweepRows(evaluation),
    sizes,
    collection,
    transfer,
    'transfer-loss': transferLoss,
  };
  for (const [name, rows] of Object.entries(tables))
    if (rows.length > 0) publish(`${name}.csv`, csvWith(rows, missing));
  if (missing.length > 0) publish('missing.csv', missingCsv(missing));
}
