import { join } from 'node:path';
import { duration } from '../evaluation/metrics/verdict.js';
import { trainOnFolder, type Counts, type FolderSettings, type TrainResult } from '../library/training/folder.js';
import type { TrainingPlan } from '../library/training/plan.js';
import { EXIT } from './exit-codes.js';
import type { JsonFlag } from './flags.js';
import { interruptions } from './interruptions.js';
import { Progress, shortPath } from './pipelines/progress.js';

const NO_SOLUTIONS =
  ' No file to learn from has binaries and a solution. If the problems are feasible, give a larger --time-budget, or put solutions beside the files as NAME.sol.';

export async function trainCommand(folder: string, flags: FolderSettings & JsonFlag): Promise<number> {
  const { result, stop, lacksSolutions } = await trainOnFolder(folder, flags, {
    signal: interruptions().stop,
    watch: () => new Progress(),
    onPlan: (plan, files) => console.error(describePlan(plan, files, flags)),
    onWarning: (warning) => console.error(`warning: ${warning}`),
  });
  if (result) console.log(flags.json ? JSON.stringify(result) : describeResult(result));
  if (result?.verdict) return EXIT.done;
  if (result) console.error('The model is whole, but it was not tested.');
  else if (!stop) console.error(`No model was written.${lacksSolutions ? NO_SOLUTIONS : ''}`);
  if (!stop) return EXIT.failed;
  const cause = stop === 'budget' ? 'The time budget ran out.' : 'Stopped.';
  console.error(`${cause} The work so far is cached, and the same command goes on from it.`);
  if (stop === 'user') return EXIT.interrupted;
  // A budget that ends in the test has still bought a model.
  return result ? EXIT.done : EXIT.failed;
}

function describePlan(plan: TrainingPlan, counts: Counts, { timeLimit }: FolderSettings): string {
  const used = plan.files.length;
  const unsolved = used - counts.withSolutions;
  return [
    `${counts.train} files to learn from, ${counts.validation} to choose a strategy on, and ${counts.test} to test it on.`,
    used < counts.found && `The budget has room for ${used} of the ${counts.found} files.`,
    counts.withSolutions > 0 && `${counts.withSolutions} have a solution beside them.`,
    unsolved > 0 && `A file without a solution gets ${plan.collectionTime} s of search.`,
    plan.trialTime < timeLimit && `The budget has room for trials of ${plan.trialTime} s, not of ${timeLimit} s.`,
  ]
    .filter(Boolean)
    .join('\n');
}

function describeResult(result: TrainResult): string {
  const { model, solver, strategy, isValidated, remembered, verdict, seconds, artifacts } = result;
  const reason = isValidated ? 'which did best on the validation files' : 'its default, as the trials did not finish';
  return [
    `\nWrote ${model} after ${duration(seconds)}. It remembers ${remembered} solutions.`,
    strategy
      ? `With ${solver} it uses ${strategy}, ${reason}.`
      : `With ${solver} it stands aside unless it is given --strategy, as none beat ${solver} alone on the validation files.`,
    ...(verdict ? [`The test's tables are in ${shortPath(join(artifacts, 'report.html'))}`, verdict] : []),
  ].join('\n');
}
