import { formatCsv } from '../src/files/csv.js';
import { readBestKnown } from '../src/formats/best-known.js';
import { collectionStatistics } from '../src/metrics/collection.js';
import { caveatsOf, formatTable, summaryTable } from '../src/report/tables.js';
import { file, optional } from '../src/runner/options.js';
import { defineStage, many, maybe } from '../src/runner/stage.js';
import * as artifacts from './artifacts.js';

const everything = { pools: (): boolean => true, isLabelled: true };

/** Primal gap, primal integral, wins and feasibility rate, by group and method. */
export const evaluate = defineStage({
  kind: 'evaluate',
  options: { bestKnown: optional(file()) },
  inputs: {
    runs: many(artifacts.run, everything),
    references: maybe(many(artifacts.run, { pools: () => true })),
    samples: maybe(many(artifacts.samples, everything)),
  },
  output: artifacts.evaluation,
  isSummary: true,
  async run({ runs, references = [], samples = [] }, { bestKnown }, context) {
    const { compare, summariseCollection } = await import('../src/metrics/comparison.js');
    const { formatPage } = await import('../src/report/page.js');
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
    const caveats = caveatsOf(evaluation, bestKnown && published);
    context.publish('summary.csv', formatCsv(evaluation.summary));
    context.publish('report.html', formatPage(evaluation, caveats));
    context.publish('runs.csv', formatCsv(evaluation.runs));
    if (samples.length > 0) context.publish('collection.csv', formatCsv(evaluation.collection));
    context.note([formatTable(summaryTable(evaluation)), ...caveats].join('\n'));
    return evaluation;
  },
});
