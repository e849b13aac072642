import { sumOf } from '../../base/mean.js';
import { Random } from '../../base/random.js';

export interface Resources {
  /** Seconds on the wall clock. */
  readonly timeBudget: number;
  readonly cores: number;
  readonly timeLimit: number;
  /** What a call of the solver takes beyond its time limit. */
  readonly startUp: number;
}

export interface Candidate {
  readonly name: string;
  readonly file: string;
  readonly bytes: number;
  readonly solutionFile?: string;
  /** Known once it is read. */
  readonly variables?: number;
}

/** It depends on the files and the flags alone, never on a clock, so that the same command finds its work cached. */
export interface TrainingPlan {
  /** Those to hold out come last. */
  readonly files: readonly Candidate[];
  /** The number of validation files, which is also that of the test files. */
  readonly heldOut: number;
  /** Seconds for each solve of a held-out file, each solve to learn from, and each network. */
  readonly trialTime: number;
  readonly collectionTime: number;
  readonly trainingTime: number;
  /** On mixed problems, a first network helps to solve each file a second time. */
  readonly firstTrainingTime?: number;
}

/** Shares of the budget. The rest is slack for idle cores at the end of a stage. Reading and collection share their time. */
const SHARES = { reading: 0.1, collection: 0.42, leastCollection: 0.05, training: 0.12, trials: 0.25 };
/** A network that dives goes on gaining from more training, and there are fewer strategies to try. */
const MIXED_SHARES = { ...SHARES, collection: 0.32, training: 0.27, firstTraining: 0.06, trials: 0.14 };
/** Sizes differ if the largest file has so many times the variables of the smallest. */
const DIFFERENT_SIZES = 1.25;
/** The most seconds for each file that is added to a model and for tuning its network, and their shares of the budget. */
const ADDITION = { collectionTime: 1, trainingTime: 10, collection: 0.6, training: 0.2 };
/** Starting the workers, choosing, and writing the results. */
const FIXED_SECONDS = 6;
/** A file is read once and then loaded several times. */
const READING = { bytesPerSecond: 4e6, secondsPerFile: 0.02 };
/** The files of each held-out split. More would tell little more of which strategy wins; with fewer, chance would decide. */
const HELD_OUT = { most: 8, least: 4, share: 0.2 };
/** Each validation file is solved in three ways, and each test file in two. */
const SOLVES_PER_HELD_OUT_PAIR = 5;
const NETWORKS = 2;
/** Poor solutions make a poor memory, so a short budget takes fewer files before it cuts their time below this. */
const COLLECTION = { shareOfTrial: 0.2, enoughToStart: 1, longest: 3 };
/** Times are rounded down to these, times a power of ten, so that a few more files seldom change the plan. */
const ROUND_TIMES = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8];

export const FEWEST_FILES = 3;

/** As many as can be read in their share of the budget, in an order that a new file does not upset. */
export function filesToRead(found: readonly Candidate[], resources: Resources): Candidate[] {
  const draws = new Map(found.map((each) => [each, new Random('train', each.name).next()]));
  const drawn = [...draws].sort(([, a], [, b]) => a - b).map(([each]) => each);
  const solvedShare = found.filter(({ solutionFile }) => solutionFile).length / found.length;
  let left = (SHARES.reading + solvedShare * SHARES.collection) * coreSecondsOf(resources);
  return drawn.filter((candidate, place) => {
    left -= secondsToRead(candidate);
    return left >= 0 || place < FEWEST_FILES;
  });
}

/** A file that has a solution costs no collection, so it is always used. */
export function planTraining(
  read: readonly Candidate[],
  isSolved: (candidate: Candidate) => boolean,
  resources: Resources,
  isMixed = false,
): TrainingPlan {
  const { timeLimit, cores, startUp } = resources;
  const shares = isMixed ? MIXED_SHARES : SHARES;
  const turns = isMixed ? 2 : 1;
  const coreSeconds = coreSecondsOf(resources);
  const forPairs = (shares.trials * coreSeconds) / SOLVES_PER_HELD_OUT_PAIR;
  const wanted = Math.min(HELD_OUT.most, Math.max(HELD_OUT.least, Math.floor(forPairs / (timeLimit + startUp))));
  const heldOutOf = (count: number): number => Math.max(1, Math.min(wanted, Math.floor(HELD_OUT.share * count)));
  const forATrial = forPairs / heldOutOf(read.length);
  const affordable = Math.max(forATrial - startUp, forATrial / 2);
  const trialTime = affordable >= timeLimit ? timeLimit : roundedDown(affordable);

  const forCollection = Math.max(
    shares.leastCollection * coreSeconds,
    (shares.reading + shares.collection) * coreSeconds - sumOf(read.map(secondsToRead)),
  );
  const shortest = Math.max(COLLECTION.shareOfTrial * trialTime, Math.min(COLLECTION.enoughToStart, trialTime));
  const unsolved = read.filter((each) => !isSolved(each));
  const taken = new Set(unsolved.slice(0, Math.max(FEWEST_FILES, Math.floor(forCollection / shortest))));
  const files = read.filter((each) => isSolved(each) || taken.has(each));
  const longest = Math.max(timeLimit, COLLECTION.longest);
  return {
    files: inOrderOfHoldingOut(files),
    heldOut: heldOutOf(files.length),
    trialTime,
    collectionTime: roundedDown(Math.min(longest, forCollection / Math.max(1, taken.size)) / turns),
    trainingTime: roundedDown((shares.training * coreSeconds) / Math.max(isMixed ? 1 : NETWORKS, cores)),
    ...(isMixed && { firstTrainingTime: roundedDown((MIXED_SHARES.firstTraining * coreSeconds) / cores) }),
  };
}

/** For adding files to a model. A network that is tuned keeps its old weights unless the last files favour the new. */
export function planAddition(
  files: readonly Candidate[],
  isSolved: (candidate: Candidate) => boolean,
  isTuned: boolean,
  resources: Resources,
): TrainingPlan {
  const coreSeconds = coreSecondsOf(resources);
  const forEach = (ADDITION.collection * coreSeconds) / files.filter((each) => !isSolved(each)).length;
  const trainingTime = roundedDown(
    Math.min(ADDITION.trainingTime, (ADDITION.training * coreSeconds) / resources.cores),
  );
  return {
    files: inOrderOfHoldingOut(files),
    heldOut: isTuned ? Math.min(HELD_OUT.most, Math.floor(HELD_OUT.share * files.length)) : 0,
    trialTime: 0,
    collectionTime: roundedDown(Math.min(ADDITION.collectionTime, forEach)),
    trainingTime: isTuned ? trainingTime : 0,
  };
}

/** A verdict should hold for what comes next: later days, which are named last, or larger problems. */
function inOrderOfHoldingOut(files: readonly Candidate[]): Candidate[] {
  const { compare } = new Intl.Collator('en', { numeric: true });
  const byName = files.toSorted((a, b) => compare(a.name, b.name));
  const bySize = byName.toSorted((a, b) => (a.variables ?? 0) - (b.variables ?? 0));
  const sizeAt = (place: number): number => bySize.at(place)?.variables ?? 0;
  return sizeAt(-1) > DIFFERENT_SIZES * sizeAt(0) ? bySize : byName;
}

function secondsToRead({ bytes }: Candidate): number {
  return READING.secondsPerFile + bytes / READING.bytesPerSecond;
}

function coreSecondsOf({ timeBudget, cores }: Resources): number {
  return cores * Math.max(timeBudget - FIXED_SECONDS, timeBudget / 4);
}

function roundedDown(seconds: number): number {
  const power = 10 ** Math.floor(Math.log10(seconds));
  const step = ROUND_TIMES.findLast((each) => each * power <= seconds * (1 + 1e-9)) ?? 1;
  return Number((step * power).toPrecision(2));
}
