import { Argument, Command, Option } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { isFolder } from '../base/files/is-folder.js';
import { localPath } from '../base/files/local-path.js';
import { InputError } from '../base/input-error.js';
import type { SolverName } from '../solvers/registry.js';
import type { CheckFlags } from './check.js';
import {
  BACKEND_CHOICES,
  BASELINE_NAMES,
  FORMULATIONS,
  LEARNED_METHOD_NAMES,
  LOSS_NAMES,
  PROBLEM_DIALECTS,
  PROGRAM_NAMES,
  SOLUTION_DIALECTS,
  SOLVER_NAMES,
} from './choices.js';
import type { ConvertFlags } from './convert.js';
import { addExamples } from './examples.js';
import { JSON_HELP, namedValues, positiveInteger, positiveNumber, share, wholeNumber } from './flags.js';
import type { InitFlags } from './init.js';
import { addPipelineCommands } from './pipeline-commands.js';
import { withReadFlags } from './read-flags.js';
import type { SolveFlags } from './solve.js';
import { addWindCommands } from './wind-commands.js';

const PROBLEM_HELP = 'a problem file, compressed or not, or - for standard input';
const FILE_FLAGS = ['out', 'log', 'svg', 'geojson', 'windio'];

// Each command loads its own code, so that none pays for starting another.
export const program = new Command('mbqp').description(manifest.description).version(manifest.version).exitOverride();

// A file that goes to standard output has it to itself.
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
  .action(async (flags: InitFlags) => (await import('./init.js')).initCommand(flags));

addPipelineCommands(program);

withReadFlags(program.command('solve'))
  .description('find a good solution to a problem, or to each of many')
  .argument('<files...>', `${PROBLEM_HELP}; or several, or a folder of them`)
  .addOption(
    new Option('--solver <name>', 'what solves the problem or subproblem').choices(SOLVER_NAMES).default('search'),
  )
  .addOption(
    new Option(
      '--method <name>',
      "the way to solve; with a model, its loss (default: the model's, or else solver)",
    ).choices([...BASELINE_NAMES, ...LOSS_NAMES]),
  )
  .option('--model <file>', 'a model that mbqp train or a pipeline left')
  .addOption(new Option('--backend <name>', 'what runs the model (default: auto)').choices(BACKEND_CHOICES))
  .addOption(
    new Option('--strategy <name>', 'how to use the model (default: what validated best for the solver)').choices(
      LEARNED_METHOD_NAMES,
    ),
  )
  .option('--radius <share>', 'the share of its guesses that pas may overturn (default: 0.05)', share)
  .option('--fix-ratio <share>', "the share of binaries to fix (default: the model's, or else 0.7)", share)
  .option('--steps <n>', "the predictions of a stepwise dive (default: the model's, or else 20)", positiveInteger)
  .option('--time-limit <seconds>', 'when to stop (default: 10, or none with --iterations)', positiveNumber)
  .option('--iterations <n>', 'stop after this many moves or nodes, which repeats exactly', positiveInteger)
  .option('--threads <n>', 'the most threads to use', positiveInteger, 1)
  .option('--seed <n>', 'the seed of all random choices', wholeNumber, 0)
  .option('--start <file.sol>', 'a solution to start from, which need not be feasible')
  .option('--parameter <name=value>', "one of the solver's own parameters; may be repeated", namedValues)
  .addOption(new Option('--formulation <name>', 'how scip treats products (default: linear)').choices(FORMULATIONS))
  .option('--log <file>', "write the solver's log here")
  .option('--out <path>', 'write the best solution here; with many files, as --out-dir', localPath)
  .option('--out-dir <folder>', 'write NAME.sol for each file here, and the table as results.csv', localPath)
  .addOption(
    new Option('--dialect <name>', 'whose kind of solution file to write (default: gurobi)').choices(SOLUTION_DIALECTS),
  )
  .option('--json', JSON_HELP)
  .action(async (files: string[], flags: SolveFlags) => {
    if (flags.dialect && (flags.out ?? flags.outDir) === undefined)
      throw new InputError('--dialect is that of a solution file, and none is written; add --out or --out-dir');
    const isOne = files.length === 1 && flags.outDir === undefined && !isFolder(files[0]);
    process.exitCode = isOne
      ? await (await import('./solve.js')).solveCommand(files[0], flags)
      : await (await import('./solve-many.js')).solveManyCommand(files, flags);
  });

withReadFlags(program.command('check'))
  .description("check a solution's feasibility and objective")
  .argument('<file>', PROBLEM_HELP)
  .argument('<solution>', 'a solution file of Gurobi, SCIP, QPLIB, HiGHS or CPLEX')
  .option('--json', JSON_HELP)
  .action(async (file: string, solution: string, flags: CheckFlags) => {
    process.exitCode = (await import('./check.js')).checkCommand(file, solution, flags);
  });

withReadFlags(program.command('convert'))
  .description('write a problem or a solution in another format')
  .argument('<in>', `${PROBLEM_HELP}; or a solution file`)
  .argument('<out>', 'the file to write, whose name gives the format')
  .addOption(
    new Option('--dialect <name>', 'which variant of its format to write').choices([
      ...new Set([...PROBLEM_DIALECTS, ...SOLUTION_DIALECTS]),
    ]),
  )
  .option('--problem <file>', 'the problem that a solution belongs to')
  .option('--json', JSON_HELP)
  .action(async (input: string, output: string, flags: ConvertFlags) => {
    process.exitCode = (await import('./convert.js')).convertCommand(input, output, flags);
  });

program
  .command('doctor')
  .description('say which solvers were found, and how to get the rest')
  .option('--json', JSON_HELP)
  .action(async (flags: { json?: boolean }) => {
    process.exitCode = await (await import('./solvers.js')).doctorCommand(flags, manifest.version);
  });

program
  .command('solvers')
  .description('manage the external solvers')
  .command('install')
  .description('set up a solver from its Python wheel, in a private environment')
  .addArgument(new Argument('<name>', 'the solver').choices(PROGRAM_NAMES))
  .option('--wheel <version>', "the version of the solver's Python package (default: the newest)")
  .action(async (name: SolverName, flags: { wheel?: string }) => {
    process.exitCode = await (await import('./solvers.js')).installCommand(name, flags);
  });

addWindCommands(program);

addExamples(program);
