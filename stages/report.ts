import { optional, text } from '../src/base/options.js';
import { defineStage, many, maybe, one } from '../src/runner/stage.js';
import * as artifacts from './common/artifacts.js';

const everything = { pools: (): boolean => true };

/** One page on its inputs and on all that led to them, with each table and plot also as a file. */
export const report = defineStage({
  kind: 'report',
  options: { title: text('Results'), against: optional(text()) },
  inputs: {
    results: maybe(one(artifacts.evaluation)),
    samples: maybe(many(artifacts.samples, everything)),
    models: maybe(many(artifacts.model, everything)),
  },
  output: artifacts.report,
  isSummary: true,
  readsPast: true,
  check: (_, given) =>
    given.size > 0
      ? undefined
      : { option: 'title', cause: 'a report needs the input "results", "samples" or "models"' },
  async run({ results }, options, context) {
    const { reportOn } = await import('../src/evaluation/report/report.js');
    const files = reportOn(results, { stages: context.past(), read: context.readFile }, options);
    for (const [name, content] of files) context.publish(name, content);
    return { files: [...files.keys()] };
  },
});
