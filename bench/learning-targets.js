// Judges the learning study's rows in docs/results/ against its targets, and draws the README's picture of them.
//   node bench/learning-targets.js
import { autoType } from 'd3-dsv';
import { writeFileSync } from 'node:fs';
import { importSources } from './sources.js';
import { inProject, readRows, resultFile } from './study.js';
import { gap, mean } from './support.js';

const mbqp = await importSources(
  ...[
    'base/group',
    'evaluation/metrics/student',
    'evaluation/report/charts/palette',
    'evaluation/report/charts/score-figures',
  ],
);
const TARGETS = { cbqp: 0.004, cqkp: 0.01, qmkp: 0.01 };
const WIND_TARGET = 0.12;
const PAPER_METHODS = ['wce', 'cl+wce', 'relax-search'];

const runs = readRows(resultFile('learning-runs'), autoType);
const inPercent = (share) => Number((100 * share).toPrecision(3));

function interval(values) {
  const { mean: middle, low, high } = mbqp.estimateOf(values);
  return `${inPercent(middle)} [${inPercent(low)}, ${inPercent(high)}]`;
}

for (const [group, own] of mbqp.byKey(runs, (run) => run.group)) {
  const instances = mbqp.groupBy(own, (run) => run.instance);
  // Seeds are averaged first, so that an instance counts once.
  const each = (method, figure = (run) => run.primal_gap) =>
    instances.map((rivals) => mean(rivals.filter((run) => run.method === method).map((run) => figure(run, rivals))));
  const amongPaper = ({ objective }, rivals) => {
    const found = rivals.filter((run) => PAPER_METHODS.includes(run.method)).map((run) => run.objective ?? Infinity);
    return gap(objective ?? undefined, Math.min(...found), 'min');
  };
  const ours = each('stepwise');
  const less = (method, share = 1) => each(method).map((theirs, k) => ours[k] - share * theirs);
  const seeds = mbqp.groupBy(
    own.filter((run) => run.method === 'stepwise'),
    (run) => run.seeds,
  );
  console.log(`\n${group}, gaps in percent with 95% intervals:`);
  console.table({
    stepwise: interval(ours),
    'its target': inPercent(TARGETS[group] ?? WIND_TARGET),
    'by training seed': seeds.map((some) => inPercent(mean(some.map((run) => run.primal_gap)))).join(', '),
    'runs without a solution': seeds.flat().filter((run) => run.objective === null).length,
    'less stepwise-degree': interval(less('stepwise-degree')),
    'instances ahead of it': less('stepwise-degree').filter((difference) => difference < 0).length,
    'less half of relax-search': interval(less('relax-search', 0.5)),
    'less search': interval(less('search')),
    'cl+wce less wce': interval(each('cl+wce').map((value, k) => value - each('wce')[k])),
    ...Object.fromEntries(
      PAPER_METHODS.map((method) => [`${method}, to the paper's best`, inPercent(mean(each(method, amongPaper)))]),
    ),
  });
}

const evaluation = { summary: readRows(resultFile('learning'), autoType), runs, sweep: [] };
writeFileSync(
  inProject('docs/pictures/learning.svg'),
  mbqp.overviewFigure(evaluation, mbqp.methodPalette(evaluation)).svg,
);
