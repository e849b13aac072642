import { Argument, Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { isFolder } from '../base/files/is-folder.js';
import { localPath } from '../base/files/local-path.js';
import { InputError } from '../base/input-error.js';
import {
  BACKEND_CHOICES,
  BASELINE_NAMES,
  DIALECTS,
  FORMULATIONS,
  LEARNED_METHOD_NAMES,
  METHOD_OPTIONS,
  PROGRAM_NAMES,
  SOLUTION_DIALECTS,
  SOLVER_NAMES,
} from './choices.js';
import { addExamples } from './examples.js';
import {
  among,
  JSON_HELP,
  lazily,
  namedValues,
  numberIn,
  positiveInteger,
  positiveNumber,
  wholeNumber,
} from './flags.js';
import { addPipelineCommands } from './pipelines/commands.js';
import { withReadFlags } from './read-flags.js';
import type { SolveFlags } from './solve.js';
import { addWindCommands } from './wind/commands.js';

const PROBLEM_HELP = 'a problem file, compressed or not, or - for standard input';
const FILE_FLAGS = ['out', 'log', 'svg', 'geojson', 'windio'];

export const program = new Command('mbqp').description(manifest.description).version(manifest.version).exitOverride();

// If an output file is standard output, all other text goes to standard error.
program.hook('preAction', async (_, command) => {
  const flags = command.opts<Record<string, string | undefined>>();
  const files = FILE_FLAGS.flatMap((name) => flags[name] ?? []);
  if (files.length === 0) return;
  const { standardStreamAt } = await import('../base/files/file-identity.js');
  const file = files.find((each) => standardStreamAt(each) === process.stdout);
  if (file === undefined) return;
  if (flags.json) throw new InputError(`${file} and --json would both go to standard output; keep one`);
  console.log = console.error;
});

program
  .command('init')
  .description('write the starter pipelines into pipelines/')
  .option('--force', 'replace those that you have changed')
  .option('--json', JSON_HELP)
  .action(lazily(async () => (await import('./pipelines/init.js')).initCommand));

addPipelineCommands(program);

const solve = withReadFlags(program.command('solve'))
  .description('find a good solution to a problem, or to each of many')
  .argument('<files...>', `${PROBLEM_HELP}; or several, or a folder of them`)
  .addOption(among('--solver <name>', 'what solves the problem or subproblem', SOLVER_NAMES).default('search'))
  .addOption(among('--method <name>', 'the way to solve without a model (default: solver)', BASELINE_NAMES))
  .option('--model <file>', 'a model that mbqp train or a pipeline left')
  .addOption(among('--backend <name>', 'what runs the model (default: auto)', BACKEND_CHOICES))
  .addOption(among('--strategy <name>', 'how to use the model (default: what validated best)', LEARNED_METHOD_NAMES));

for (const [name, option] of METHOD_OPTIONS) {
  const flag = `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()} <${option.type === 'integer' ? 'n' : 'number'}>`;
  const meaning = option.meaning.replace(/^./, (first) => first.toLowerCase()).replaceAll('`', '');
  solve.option(flag, `${meaning} (default: what a model validated, or else ${option.default})`, numberIn(option));
}

solve
  .option('--time-limit <seconds>', 'when to stop (default: 10, or none with --iterations)', positiveNumber)
  .option('--iterations <n>', 'stop after this many moves or nodes, which repeats exactly', positiveInteger)
  .option(
    '--threads <n>',
    'the most threads to use (default: all cores for search under a time limit, else 1)',
    positiveInteger,
  )
  .option('--seed <n>', 'the seed of all random choices', wholeNumber, 0)
  .option('--start <file.sol>', 'a solution to start from, which need not be feasible')
  .option('--parameter <name=value>', "one of the solver's own parameters; may be repeated", namedValues)
  .addOption(among('--formulation <name>', 'how scip treats products (default: linear)', FORMULATIONS))
  .option('--log <file>', "write the solver's log here")
  .option('--out <path>', 'write the best solution here; with many files, as --out-dir', localPath)
  .option('--out-dir <folder>', 'write NAME.sol for each file here, and the table as results.csv', localPath)
  .addOption(among('--dialect <name>', 'whose kind of solution file to write (default: gurobi)', SOLUTION_DIALECTS))
  .option('--json', JSON_HELP)
  .action(async (files: string[], flags: SolveFlags) => {
    if (flags.dialect && (flags.out ?? flags.outDir) === undefined)
      throw new InputError('--dialect is that of a solution file, and none is written; add --out or --out-dir');
    const isOne = files.length === 1 && flags.outDir === undefined && !isFolder(files[0]);
    // The thread comes first, so that it loads its code while the command loads the readers.
    const thread = new (await import('../library/solve-thread.js')).SolveThread();
    process.exitCode = isOne
      ? await (await import('./solve.js')).solveCommand(files[0], flags, thread)
      : await (await import('./solve-many.js')).solveManyCommand(files, flags, thread);
  });

withReadFlags(program.command('check'))
  .description("check a solution's feasibility and objective")
  .argument('<file>', PROBLEM_HELP)
  .argument('<solution>', 'a solution file of Gurobi, SCIP, QPLIB, HiGHS or CPLEX')
  .option('--json', JSON_HELP)
  .action(lazily(async () => (await import('./check.js')).checkCommand));

withReadFlags(program.command('convert'))
  .description('write a problem or a solution in another format')
  .argument('<in>', `${PROBLEM_HELP}; or a solution file`)
  .argument('<out>', 'the file to write, whose name gives the format')
  .addOption(among('--dialect <name>', 'which variant of its format to write', DIALECTS))
  .option('--problem <file>', 'the problem that a solution belongs to')
  .option('--json', JSON_HELP)
  .action(lazily(async () => (await import('./convert.js')).convertCommand));

program
  .command('doctor')
  .description('say which solvers were found, and how to get the rest')
  .option('--json', JSON_HELP)
  .action(lazily(async () => (await import('./solvers.js')).doctorCommand));

program
  .command('solvers')
  .description('manage the external solvers')
  .command('install')
  .description('set up a solver from its Python wheel, in a private environment')
  .addArgument(new Argument('<name>', 'the solver').choices(PROGRAM_NAMES))
  .option('--wheel <version>', "the version of the solver's Python package (default: the newest)")
  .action(lazily(async () => (await import('./solvers.js')).installCommand));

addWindCommands(program);

addExamples(program);
