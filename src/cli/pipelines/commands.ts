import type { Command } from 'commander';
import { localPath } from '../../base/files/local-path.js';
import { SOLVER_NAMES } from '../choices.js';
import {
  among,
  deviceList,
  JSON_HELP,
  lazily,
  localPaths,
  positiveInteger,
  positiveNumber,
  repeated,
  wholeNumber,
} from '../flags.js';
import { withReadFlags } from '../read-flags.js';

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
    .addOption(among('--executor <name>', 'where tasks run', ['local', 'slurm']).default('local'))
    .action(lazily(async () => (await import('./run.js')).runCommand));

  withCache(withReadFlags(program.command('train')))
    .description('learn from a folder of problems, and say whether that pays')
    .argument('<folder>', 'problem files, with any solutions that you have beside them as NAME.sol')
    .requiredOption('--out <model.json>', 'write the model here')
    .option('--time-budget <seconds>', 'the longest that this command may take', positiveNumber, 600)
    .option('--from <model>', 'a model to add the new files to, in seconds and without a test')
    .option('--time-limit <seconds>', 'the time limit that later solves will have', positiveNumber, 10)
    .addOption(among('--solver <name>', 'the solver that later solves will use', SOLVER_NAMES).default('search'))
    .option('--jobs <n>', 'the cores to use (default: all)', positiveInteger)
    .action(lazily(async () => (await import('../train.js')).trainCommand));

  command('why', 'say why tasks would run again')
    .argument('<task>', 'a task or a stage')
    .action(lazily(async () => (await import('./inspect.js')).whyCommand));

  command('trace', 'list all that led to a result of the last run')
    .argument('<result>', 'a file in the artifacts folder, a task or a stage')
    .action(lazily(async () => (await import('./inspect.js')).traceCommand));

  command('log', 'show the logs of failed tasks')
    .argument('[task]', 'a task or a stage, failed or not')
    .action(lazily(async () => (await import('./inspect.js')).logCommand));

  command('graph', "draw a pipeline's stages")
    .option('--out <file>', 'an .svg or .dot file (default: DOT on standard output)')
    .action(lazily(async () => (await import('./inspect.js')).graphCommand));

  program
    .command('schema')
    .description('print the JSON Schema of a pipeline, for editors')
    .option('--json', JSON_HELP)
    .action(lazily(async () => (await import('./inspect.js')).schemaCommand));

  addHistoryCommands(program);
  addCacheCommands(program.command('cache').description('look after the cache'));
}

function addHistoryCommands(program: Command): void {
  const command = (name: string, description: string, pipeline: string = '<pipeline>'): Command =>
    withCache(program.command(name).description(description).argument(pipeline, "a YAML file, or the pipeline's name"));

  command('runs', 'list the runs on record, or show one', '[pipeline]')
    .argument('[run]', RUN_HELP)
    .action(lazily(async () => (await import('./history.js')).runsCommand));

  command('diff', 'say what changed between two runs, and what that did to each metric')
    .argument('[first]', `${RUN_HELP} (default: the run before the second)`)
    .argument('[second]', `${RUN_HELP} (default: the last run)`)
    .action(lazily(async () => (await import('./diff.js')).diffCommand));

  command('name', 'name a run, which also keeps its tasks from gc')
    .argument('<run>', RUN_HELP)
    .argument('[name]', 'the new name; without one, the run loses its name')
    .action(lazily(async () => (await import('./history.js')).nameCommand));

  command('restore', "put an earlier run's files back in the artifacts folder")
    .argument('<run>', RUN_HELP)
    .option('--read-cache <dir>', READ_CACHE_HELP, localPaths)
    .option('--artifacts-dir <dir>', ARTIFACTS_HELP, localPath)
    .action(lazily(async () => (await import('./history.js')).restoreCommand));
}

function addCacheCommands(cache: Command): void {
  withCache(cache.command('stats').description('say what the cache holds')).action(
    lazily(async () => (await import('./cache.js')).statsCommand),
  );
  withCache(cache.command('verify').description('check every file, and remove the damaged ones')).action(
    lazily(async () => (await import('./cache.js')).verifyCommand),
  );
  withCache(cache.command('gc').description('remove what no kept run needs'))
    .option('--keep <n>', 'how many of the latest runs to keep, for each pipeline and --set', wholeNumber, 1)
    .option('--older-than <days>', 'keep no run that is older', positiveNumber)
    .option('--dry-run', 'say what would be removed')
    .action(lazily(async () => (await import('./cache.js')).gcCommand));
  withCache(cache.command('export').description("write one run's tasks and record to an archive"))
    .argument('<pipeline>', "a YAML file, or the pipeline's name")
    .argument('[run]', `${RUN_HELP} (default: the last run)`)
    .requiredOption('--out <file.tar.gz>', 'write the archive here')
    .action(lazily(async () => (await import('./archive.js')).exportCommand));
  withCache(cache.command('import').description('add the tasks and the run of an archive'))
    .argument('<archive>', 'a file that "cache export" wrote')
    .action(lazily(async () => (await import('./archive.js')).importCommand));
}

function withCache(command: Command): Command {
  return command
    .option('--cache-dir <dir>', 'where results are cached', localPath, 'cache')
    .option('--json', JSON_HELP);
}
