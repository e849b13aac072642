import { Option, type Command } from 'commander';
import { localPath } from '../base/files/local-path.js';
import type { CacheFlags, GcFlags } from './cache.js';
import { SOLVER_NAMES } from './choices.js';
import { deviceList, JSON_HELP, localPaths, positiveInteger, positiveNumber, repeated, wholeNumber } from './flags.js';
import type { PipelineFlags, RunFlags } from './run.js';
import { withReadFlags } from './read-flags.js';
import type { TrainFlags } from './train.js';

const READ_CACHE_HELP = 'a further cache to take results from, which is never written';
const ARTIFACTS_HELP = 'where readable results go (default: artifacts/NAME)';
const RUN_HELP = "a run's number or name";

export function addPipelineCommands(program: Command): void {
  const command = (name: string, description: string): Command =>
    withCache(program.command(name).description(description).argument('<pipeline>', 'a YAML file'))
      .option('--set <name=value>', 'override a param; the value is read as YAML', repeated)
      .option('--read-cache <dir>', READ_CACHE_HELP, localPaths)
      .option('--artifacts-dir <dir>', ARTIFACTS_HELP, localPath);

  command('run', 'run the tasks of a pipeline that the cache lacks')
    .option(
      '--jobs <n>',
      'the cores to use, or the most Slurm jobs at once (default: all, or 500 jobs)',
      positiveInteger,
    )
    .option('--gpus <list>', 'the GPUs to use, as in 0,1 (default: all)', deviceList)
    .option('--name <name>', 'name this run in the history')
    .option('--dry-run', 'say what would run, why, and for how many core-hours')
    .option('--until <stage>', 'run only this stage or task, and what it needs', repeated)
    .option('--force <stage>', 'run this stage or task even if it is cached', repeated)
    .option('--keep-going', 'after a failure, go on with all that does not depend on it (the default)')
    .option('--no-keep-going', 'after a failure, start no more tasks')
    .option('--retries <n>', 'further attempts at a task that fails', wholeNumber, 0)
    .addOption(new Option('--executor <name>', 'where tasks run').choices(['local', 'slurm']).default('local'))
    .action(async (file: string, flags: RunFlags) => {
      process.exitCode = await (await import('./run.js')).runCommand(file, flags);
    });

  withCache(withReadFlags(program.command('train')))
    .description('learn from a folder of problems, and say whether that pays')
    .argument('<folder>', 'problem files, with any solutions that you have beside them as NAME.sol')
    .requiredOption('--out <model.json>', 'write the model here')
    .option('--time-budget <seconds>', 'the longest that this command may take', positiveNumber, 600)
    .option('--time-limit <seconds>', 'the time limit that later solves will have', positiveNumber, 10)
    .addOption(
      new Option('--solver <name>', 'the solver that later solves will use').choices(SOLVER_NAMES).default('search'),
    )
    .option('--jobs <n>', 'the cores to use (default: all)', positiveInteger)
    .action(async (folder: string, flags: TrainFlags) => {
      process.exitCode = await (await import('./train.js')).trainCommand(folder, flags);
    });

  command('why', 'say why tasks would run again')
    .argument('<task>', 'a task or a stage')
    .action(async (file: string, name: string, flags: PipelineFlags) =>
      (await import('./inspect.js')).whyCommand(file, name, flags),
    );

  command('trace', 'list all that led to a result of the last run')
    .argument('<result>', 'a file in the artifacts folder, a task or a stage')
    .action(async (file: string, target: string, flags: PipelineFlags) =>
      (await import('./inspect.js')).traceCommand(file, target, flags),
    );

  command('log', 'show the logs of failed tasks')
    .argument('[task]', 'a task or a stage, failed or not')
    .action(async (file: string, name: string | undefined, flags: PipelineFlags) =>
      (await import('./inspect.js')).logCommand(file, name, flags),
    );

  command('graph', "draw a pipeline's stages")
    .option('--out <file>', 'an .svg or .dot file (default: DOT on standard output)')
    .action(async (file: string, flags: PipelineFlags) => (await import('./inspect.js')).graphCommand(file, flags));

  program
    .command('schema')
    .description('print the JSON Schema of a pipeline, for editors')
    .option('--json', JSON_HELP)
    .action(async () => (await import('./inspect.js')).schemaCommand());

  addHistoryCommands(program);
  addCacheCommands(program.command('cache').description('look after the cache'));
}

function addHistoryCommands(program: Command): void {
  const command = (name: string, description: string, pipeline: string = '<pipeline>'): Command =>
    withCache(program.command(name).description(description).argument(pipeline, "a YAML file, or the pipeline's name"));

  command('runs', 'list the runs on record, or show one', '[pipeline]')
    .argument('[run]', RUN_HELP)
    .action(async (pipeline: string | undefined, run: string | undefined, flags: CacheFlags) =>
      (await import('./history.js')).runsCommand(pipeline, run, flags),
    );

  command('diff', 'say what changed between two runs, and what that did to each metric')
    .argument('[first]', `${RUN_HELP} (default: the run before the second)`)
    .argument('[second]', `${RUN_HELP} (default: the last run)`)
    .action(async (pipeline: string, first: string | undefined, second: string | undefined, flags: CacheFlags) =>
      (await import('./diff.js')).diffCommand(pipeline, [first, second], flags),
    );

  command('name', 'name a run, which also keeps its tasks from gc')
    .argument('<run>', RUN_HELP)
    .argument('[name]', 'the new name; without one, the run loses its name')
    .action(async (pipeline: string, run: string, name: string | undefined, flags: CacheFlags) =>
      (await import('./history.js')).nameCommand(pipeline, run, name, flags),
    );

  command('restore', "put an earlier run's files back in the artifacts folder")
    .argument('<run>', RUN_HELP)
    .option('--read-cache <dir>', READ_CACHE_HELP, localPaths)
    .option('--artifacts-dir <dir>', ARTIFACTS_HELP, localPath)
    .action(async (pipeline: string, run: string, flags: PipelineFlags) =>
      (await import('./history.js')).restoreCommand(pipeline, run, flags),
    );
}

function addCacheCommands(cache: Command): void {
  withCache(cache.command('stats').description('say what the cache holds')).action(async (flags: CacheFlags) =>
    (await import('./cache.js')).statsCommand(flags),
  );
  withCache(cache.command('verify').description('check every file, and remove the damaged ones')).action(
    async (flags: CacheFlags) => {
      process.exitCode = (await import('./cache.js')).verifyCommand(flags);
    },
  );
  withCache(cache.command('gc').description('remove what no kept run needs'))
    .option('--keep <n>', 'how many of the latest runs to keep, for each pipeline and --set', wholeNumber, 1)
    .option('--older-than <days>', 'keep no run that is older', positiveNumber)
    .option('--dry-run', 'say what would be removed')
    .action(async (flags: GcFlags) => (await import('./cache.js')).gcCommand(flags));
  withCache(cache.command('export').description("write one run's tasks and record to an archive"))
    .argument('<pipeline>', "a YAML file, or the pipeline's name")
    .argument('[run]', `${RUN_HELP} (default: the last run)`)
    .requiredOption('--out <file.tar.gz>', 'write the archive here')
    .action(async (pipeline: string, run: string | undefined, flags: CacheFlags & { out: string }) =>
      (await import('./archive.js')).exportCommand(pipeline, run, flags),
    );
  withCache(cache.command('import').description('add the tasks and the run of an archive'))
    .argument('<archive>', 'a file that "cache export" wrote')
    .action(async (file: string, flags: CacheFlags) => (await import('./archive.js')).importCommand(file, flags));
}

function withCache(command: Command): Command {
  return command
    .option('--cache-dir <dir>', 'where results are cached', localPath, 'cache')
    .option('--json', JSON_HELP);
}
