import { join } from 'node:path';
import { counted } from '../base/counted.js';
import { duration } from '../evaluation/metrics/verdict.js';
import { trainAnew } from '../library/training/anew.js';
import type { Counts, FolderSettings, Listeners, TrainResult } from '../library/training/folder.js';
import { trainMore } from '../library/training/more.js';
import type { TrainingPlan } from '../library/training/plan.js';
import { EXIT } from './exit-codes.js';
import type { JsonFlag } from './flags.js';
import { interruptions } from './interruptions.js';
import { Progress, shortPath } from './pipelines/progress.js';

const NO_SOLUTIONS =
  ' No file to learn from has binaries and a solution. If the problems are feasible, give a larger --time-budget, or put solutions beside the files as NAME.sol.';

export async function trainCommand(folder: string, flags: FolderSettings & JsonFlag): Promise<number> {
  const { from } = flags;
  const listeners: Listeners = {
    signal: interruptions().stop,
    watch: () => new Progress(),
    onPlan: (plan, files) => console.error(describePlan(plan, files, flags)),
    onWarning: (warning) => console.error(`warning: ${warning}`),
  };
  const { result, stop, lacksSolutions } = await (from === undefined
    ? trainAnew(folder, flags, listeners)
    : trainMore(folder, { ...flags, from }, listeners));
  if (result) console.log(flags.json ? JSON.stringify(result) : describeResult(result, from));
  if (result && (result.verdict || from !== undefined)) return EXIT.done;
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
  const { train, validation, test, known } = counts;
  const used = plan.files.length;
  const unsolved = used - counts.withSolutions;
  return [
    known === undefined
      ? `${train} files to learn from, ${validation} to choose a strategy on, and ${test} to test it on.`
      : `${counted(used, 'new file')}, and ${known} that the model has learned from.`,
    used + (known ?? 0) < counts.found && `The budget has room for ${used} of the ${counts.found} files.`,
    counts.withSolutions > 0 && `${counts.withSolutions} have a solution beside them.`,
    unsolved > 0 &&
      `A file without a solution gets ${plan.collectionTime} s of search${plan.firstTrainingTime ? ', twice' : ''}.`,
    test > 0 &&
      plan.trialTime < timeLimit &&
      `The budget has room for trials of ${plan.trialTime} s, not of ${timeLimit} s.`,
  ]
    .filter(Boolean)
    .join('\n');
}

function describeResult(result: TrainResult, from?: string): string {
  const { model, solver, strategy, isValidated, remembered, verdict, seconds, artifacts } = result;
  const ofTrials = isValidated ? 'which did best on the validation files' : 'its default, as the trials did not finish';
  const reason = from === undefined ? ofTrials : `as ${from} does`;
  return [
    `\nWrote ${model} after ${duration(seconds)}. It remembers ${remembered || 'no'} solutions.`,
    strategy
      ? `With ${solver} it uses ${strategy}, ${reason}.`
      : `With ${solver} it stands aside unless it is given --strategy, as none beat ${solver} alone on the validation files.`,
    ...(verdict ? [`The test's tables are in ${shortPath(join(artifacts, 'report.html'))}`, verdict] : []),
  ].join('\n');
}
