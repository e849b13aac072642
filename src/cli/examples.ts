import type { Command } from 'commander';

type Example = readonly [purpose: string, command: string];

const SOLVE: Example = ['Search for 10 s, and write the best solution', 'solve model.lp --out best.sol'];
const TRAIN: Example = ['Learn from a folder of similar problems', 'train past-days --out model.json'];
const USE_MODEL: Example = ['Solve with that model', 'solve today.lp --model model.json --time-limit 0.5'];
const RUN: Example = ['Run an experiment', 'run pipelines/quickstart.yaml'];
const LAYOUT: Example = ['Lay out a wind farm', 'wind layout hawaii/oahu-north --boundary circle:3000 --count 20'];

/** By the command in whose help they stand. */
export const EXAMPLES: Readonly<Record<string, readonly Example[]>> = {
  '': [SOLVE, TRAIN, USE_MODEL, ['Write the starter pipelines', 'init'], RUN, LAYOUT],
  solve: [
    SOLVE,
    ['Read a file whose name does not say its format', 'solve G14.txt --format maxcut'],
    ['Let SCIP go on from a solution, for a bound', 'solve model.lp --solver scip --start best.sol'],
    [
      'See what two strategies of the search do',
      'solve model.lp --parameter strategies=tabu,annealing --log search.log',
    ],
    ['Solve every file of a folder with a model', 'solve new-days --model model.json --out-dir solutions'],
  ],
  train: [TRAIN, ['Add the latest days', 'train past-days --from model.json --out model.json'], USE_MODEL],
  check: [['Check a solution', 'check model.lp best.sol']],
  convert: [['Write a model as compressed MPS', 'convert model.lp model.mps.gz']],
  run: [
    RUN,
    ['See what a change would rerun', 'run pipelines/quickstart.yaml --set family=qmkp --dry-run'],
    ['Run only up to one stage', 'run pipelines/quickstart.yaml --until samples'],
  ],
  diff: [['Compare the last two runs', 'diff pipelines/quickstart.yaml']],
  'wind layout': [
    LAYOUT,
    ['Use your own files', 'wind layout mast.csv --turbine model.wtg --boundary lease.geojson --count 40'],
  ],
  'wind energy': [['Value a layout', 'wind energy layout.csv hawaii/oahu-north']],
  'wind fit': [['Fit a climate to a record', 'wind fit mast.csv --hub-height 150 --out site.json']],
};

export function addExamples(command: Command, path: readonly string[] = []): void {
  const lines = EXAMPLES[path.join(' ')]?.map(([purpose, words]) => `  # ${purpose}\n  mbqp ${words}`);
  if (lines) command.addHelpText('after', `\nExamples:\n${lines.join('\n\n')}`);
  for (const each of command.commands) addExamples(each, [...path, each.name()]);
}
