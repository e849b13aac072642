import { BASELINE_NAMES, LEARNED_METHOD_NAMES, optionsOf, type MethodName } from '../../src/methods/registry.js';
import type { Meanings } from '../../src/runner/spec/editor-schema.js';

// What each option means, for editors and the manual. It stands apart from the stages so that a better wording changes
// no code hash, and reruns nothing.

const drawing = {
  variables: 'The number of binaries, or of all variables in a mixed family but `portfolio`',
  selected: "The share of the items in a solution; by default the family's own",
  train: 'The number of training instances',
  validation: 'The number of validation instances',
  test: 'The number of test instances',
  seed: 'Seeds each instance, with its split and number',
  export: 'Also writes each instance as `instance.lp`',
  regionsFolder: 'A folder of your own wind climates',
  scenarios: 'The wind scenarios of a farm; more make it denser',
  spacing: 'The least distance between turbines, in rotor diameters',
  gridStep: 'The distance between sites, in rotor diameters',
};

const solving = {
  solver: 'What solves the problem or its subproblems',
  timeLimit: 'Seconds for each run',
  iterations: 'Stops after this many moves or nodes, so that the run repeats exactly',
  seed: 'Seeds all random choices',
  threads: 'The most threads to use',
  parameters: "The solver's own parameters, by name",
  formulation: 'How SCIP treats products of binaries',
};

const name = "The method's name in the tables";

function running(methods: readonly MethodName[]): Meanings {
  const own = optionsOf(methods).map(
    ([option, { meaning, default: usual }]) => [option, `${meaning}; ${usual} if nothing else gives it`] as const,
  );
  return { ...solving, ...Object.fromEntries(own), name };
}

const commanding = {
  command: 'A shell script, or a list of a program and its arguments',
  files: 'Files and folders that the command reads, its own script included',
  ignore: 'What to leave out of a folder of `files`, as lines of a `.gitignore`',
  unkeyed: 'What the command names that stays out of its key, in the same form',
  vars: 'Environment variables for the command',
  env: 'Names of your own environment variables to pass on; their values are in the key',
  secrets: 'Names of environment variables to pass on, whose values are neither in the key nor stored',
  version: 'A command whose output goes into the key, such as a version',
  metrics: 'A JSON or CSV file in which the command leaves its own metrics',
};

const backend = 'What runs the network';
const energyScale = 'Divides the objectives in the softmax that weighs the positives';

export const OPTION_MEANINGS: Readonly<Record<string, Meanings>> = {
  generate: {
    ...drawing,
    family: 'The kind of instance',
    density: 'The share of the products that have a coefficient',
    knapsacks: 'The rows of `qmkp`',
    fleet: 'Whether the instances of `commitment` share their power stations',
    parameters: 'Values that are passed on to your own family',
    region: 'The wind region of `wflop`',
    group: "The instances' name in the tables; by default the family",
  },
  import: {
    files: 'A file, a folder or a glob, or a list of them',
    train: 'The share of the files to train on',
    validation: 'The share to validate on; the rest are test instances',
    seed: 'Seeds the split',
    shuffle: 'If false, the splits take the files in their order',
    group: "The instances' name in the tables",
    solutions: 'Checks and keeps a `.sol` file that lies beside a problem',
    format: "The files' format; by default what their names say",
    sense: 'The sense of a `matrix`, `qubo` or `orlib` file',
    triangle: 'Whether an entry (i, j) stands for (j, i) too',
    repeats: 'Whether a pair that is listed twice adds up',
    pick: 'Which problem of an `orlib` file, from 1',
  },
  'cross-region': {
    ...drawing,
    design: 'Which regions each model learns from and is tested in',
    trainRegions: 'The regions to train in',
    testRegions: 'The regions to test in',
    homeModels: 'In a matrix, also trains a model in each test region',
    variables: 'The number of candidate sites',
    selected: 'The share of the sites that get a turbine; by default 0.08',
    train: 'The training instances of each model',
    validation: 'The validation instances of each model',
    test: 'The test instances of each test region',
  },
  relax: { ...solving, solver: 'What solves the relaxation; `search` and `highs` both mean Frank-Wolfe' },
  'randomized-relax-search': {
    ...solving,
    timeLimit: 'Seconds for each subproblem',
    subproblems: "The number of subproblems, the paper's K",
    candidateRatio: 'The share of the binaries that may be fixed, p₁',
    fixRatio: 'The share that each subproblem fixes, p₂',
  },
  'solver-pool': { ...solving, solutions: 'How many of the best distinct solutions become positives' },
  'improve-samples': { timeLimit: solving.timeLimit, iterations: solving.iterations, seed: solving.seed },
  train: {
    loss: 'The loss to train with',
    lambda: 'The weight of the contrastive term in `cl+wce`',
    energyScale,
    infoNce: "Adds the positive to the contrastive term's denominator",
    temperature: "One τ for all positives, in place of the paper's",
    crossEntropyOn: "The binaries that `cl+wce` takes cross-entropy on; `shared` is the paper's 𝒰",
    partlyFixed: 'Trains on partly fixed problems, for `stepwise`',
    graph: "The kind of network; `tripartite` is the paper's",
    width: 'The channels of each node, a multiple of 8 and of `heads`, or of 16 for `bipartite`',
    heads: 'The attention heads of `tripartite`: 1, 2 or a multiple of 4',
    rounds: 'The rounds of `direct` and `mean-field`, and of each step of `bipartite`',
    relaxationFeatures: 'Shows each variable its relaxed value, gradient and reduced cost',
    neighbourFeatures: "Shows each variable the sum of its neighbours' degrees",
    voteFeatures: 'Shows each binary the vote of the ten nearest remembered solutions',
    memory: 'The most megabytes of remembered solutions; 0 keeps none',
    epochs: 'Passes over the training instances',
    patience: 'Stops after this many epochs without a better validation score',
    timeLimit: 'Stops after this many seconds, within an epoch if need be',
    batchSize: 'The instances of each step',
    learningRate: "The optimiser's rate; small studies need about 0.003",
    schedule: 'How the rate changes over the epochs',
    weightDecay: "AdamW's weight decay",
    clipNorm: 'Scales a longer gradient down to this length',
    seed: 'Seeds the first weights and the order of the instances',
    threads: 'The threads that share each batch',
    backend,
    startFrom: 'A `model.json` to fine-tune',
    keepMemories: "Adds the instances to that model's memories, even with 0 epochs",
  },
  'select-by-brier': { energyScale, backend },
  'select-fix-ratio': {},
  'select-settings': { by: 'The mean by which the trials are ranked' },
  infer: { ...running(LEARNED_METHOD_NAMES), backend, strategy: 'How to use the model' },
  baseline: { ...running(BASELINE_NAMES), method: 'The method to run' },
  external: {
    ...commanding,
    name,
    format: 'The format in which the command gets the problem',
    dialect: "That format's dialect, as for `mbqp convert`",
    timeLimit: 'Seconds, after which a solution does not count',
    margin: 'Seconds that are taken off the limit that the command is told',
    seed: 'Passed on to the command',
    threads: 'Passed on to the command, which holds that many cores',
  },
  evaluate: {
    bestKnown: 'A table of published values, with the columns `file` and `best_known`',
    layouts: 'How many wind farms of each group to draw',
    omit: 'Methods to drop from the input `runs`, as if they had not run',
    within: 'How near a run must come, in the verdict and in the times by size',
  },
  report: {
    title: "The page's title",
    against: 'The method that is compared with each of the others',
    minimise: 'Metrics whose lowest value marks the best setting',
    maximise: 'Metrics whose highest value marks the best setting',
  },
  exec: {
    ...commanding,
    outputs: 'Files, folders and patterns that the command must leave',
    timeLimit: 'Seconds, after which the command is killed and fails',
  },
};
