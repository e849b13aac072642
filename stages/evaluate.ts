import { formatCsv } from '../src/base/files/csv.js';
import { groupBy } from '../src/base/group.js';
import { sumOf } from '../src/base/mean.js';
import { file, integer, number, optional } from '../src/base/options.js';
import { instanceKeyOf } from '../src/evaluation/metrics/attempts.js';
import { collectionStatistics } from '../src/evaluation/metrics/collection.js';
import { verdictOn } from '../src/evaluation/metrics/verdict.js';
import { evaluationExtras, type Phase } from '../src/evaluation/report/attachments.js';
import { layoutFigures, transferFigures } from '../src/evaluation/report/figures.js';
import { caveatsOf, formatTable, summaryTable, sweepRows, sweepTable } from '../src/evaluation/report/tables.js';
import { transferSection } from '../src/evaluation/report/transfer-section.js';
import { readBestKnown } from '../src/formats/best-known.js';
import { defineStage, many, maybe } from '../src/runner/stage.js';
import * as artifacts from './common/artifacts.js';

const everything = { pools: (): boolean => true, isLabelled: true };

/** Primal gap, primal integral, wins and feasibility rate, by group and method. */
export const evaluate = defineStage({
  kind: 'evaluate',
  options: {
    bestKnown: optional(file()),
    layouts: integer({ default: 1, minimum: 0 }),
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
  check: (_, given) =>
    given.has('training') && given.has('settings')
      ? { option: 'settings', cause: 'the inputs "training" and "settings" both give the cost of training; keep one' }
      : undefined,
  async run(inputs, { bestKnown, layouts, within }, context) {
    const { runs, references = [], samples = [], instances = [] } = inputs;
    const { compare, summariseCollection } = await import('../src/evaluation/metrics/comparison.js');
    const { formatEvaluation } = await import('../src/evaluation/report/evaluation-page.js');
    const attempts = runs.map(({ labels: { group, instance, ...settings }, load }) => ({
      group: String(group),
      instanceName: String(instance),
      settings,
      run: load(),
    }));
    const published = bestKnown ? readBestKnown(bestKnown.$file) : new Map<string, number>();
    const collected = samples.map(({ labels, load }) => ({
      group: String(labels.group),
      ...collectionStatistics(load()),
    }));
    const evaluation = {
      ...compare(attempts, { runs: references.map(({ load }) => load()), published }),
      collection: summariseCollection(collected),
    };
    const groups = groupBy(attempts, ({ group }) => group);
    const training = (['training', 'settings'] as const).find((name) => inputs[name]);
    const seconds = training && sumOf(Object.values(context.costOf(training)));
    const verdicts =
      seconds === undefined
        ? []
        : groups.map(
            (own) =>
              (groups.length > 1 ? `${own[0].group}: ` : '') + verdictOn(own, evaluation.summary, seconds, within),
          );
    const caveats = [...caveatsOf(evaluation, bestKnown && published), ...verdicts];
    const drawn = groups.flatMap((own) => groupBy(own, instanceKeyOf).slice(0, layouts));
    const farms = drawn.flatMap((rivals, k) => {
      const [{ group, instanceName }] = rivals;
      const source = instances.find(({ labels }) => labels.group === group && labels.instance === instanceName);
      return source ? layoutFigures(source.load(), rivals, evaluation, k + 1) : [];
    });
    const transfer = transferFigures(evaluation);
    context.attach(evaluationExtras, { verdicts, transfer, layouts: farms });
    const pictures = [transferSection(evaluation, transfer), { heading: 'Layouts', figures: farms }];
    context.publish('summary.csv', formatCsv(evaluation.summary));
    context.publish('report.html', formatEvaluation(evaluation, caveats, pictures));
    context.publish('runs.csv', formatCsv(evaluation.runs));
    if (evaluation.sweep.length > 0) context.publish('sweep.csv', formatCsv(sweepRows(evaluation)));
    if (verdicts.length > 0) context.publish('verdict.txt', `${verdicts.join('\n')}\n`);
    if (samples.length > 0) context.publish('collection.csv', formatCsv(evaluation.collection));
    if (evaluation.transfer.length > 0) context.publish('transfer.csv', formatCsv(evaluation.transfer));
    if (evaluation.transferLoss?.length) context.publish('transfer-loss.csv', formatCsv(evaluation.transferLoss));
    for (const { file: name, svg } of [...transfer, ...farms]) context.publish(name, svg);
    const hasSeeds = evaluation.sweep.some(({ seeds }) => seeds > 1);
    context.note([formatTable((hasSeeds ? sweepTable : summaryTable)(evaluation)), ...caveats].join('\n'));
    return evaluation;
  },
});
