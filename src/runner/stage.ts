import type { StoredFormat } from '../base/files/stored-format.js';
import type { OptionSpecs, OptionValues, ValuesOf } from '../base/options.js';
import type { ShellPool } from '../base/processes/shell-pool.js';
import type { Unread } from '../base/unread.js';
import type { Provenance } from './provenance.js';

export type Scalar = string | number | boolean;

/** What tells a task from its siblings: its item's labels, and its place in every matrix that leads to it. */
export type Labels = Readonly<Record<string, Scalar>>;

/** Small results and measurements for a stage's table. No key depends on them. */
export type Facts = Readonly<Record<string, Scalar>>;

/** Numbers by which trials are compared, such as a validation score. All are finite. */
export type Metrics = Readonly<Record<string, number>>;

export type Costs = Readonly<Record<string, number>>;

/** An option that a stage upstream sweeps. It is direct if that stage is the one that makes the input. */
export interface Axis {
  readonly name: string;
  readonly isDirect: boolean;
}

export interface InputSpec<Value = unknown> {
  readonly format: StoredFormat<unknown>;
  readonly isMany: boolean;
  readonly isOptional?: boolean;
  /** The axes whose points one task gathers. Each point of the others gets a task of its own. */
  readonly pools?: (axis: Axis) => boolean;
  /** Whether the task sees the labels of what it gathers. They are then part of its key. */
  readonly isLabelled?: boolean;
  /** Whether the task may ask what this input cost to make. The cost is then part of its key. */
  readonly isCosted?: boolean;
  /** Whether the input only adds to the task's provenance, and is not handed over. */
  readonly isProvenanceOnly?: boolean;
  /** Why an artifact with these labels must not be given, if it must not. */
  readonly refuses?: (labels: Labels) => string | undefined;
  /** Never set. It gives TypeScript the type of what the task gets. */
  readonly value?: Value;
}

/** One of many inputs, read when it is asked for. */
export interface Gathered<T> {
  readonly labels: Labels;
  readonly load: () => T;
}

/** An artifact that a task had to do without. */
export interface Missing {
  readonly input: string;
  readonly labels: Labels;
  /** The id of the task that failed on the way to it. */
  readonly failed: string;
}

/** What a task knows of the successive halving that it is in. Its option `option` holds the budget of this rung. */
export interface RungContext {
  readonly option: string;
  readonly fullBudget: number;
  /** What the same trial kept in the rung before. */
  previousState(): string | undefined;
  /** Does nothing in the last rung. */
  keepState(state: string): void;
}

export interface TaskContext {
  readonly progress: (text: string) => void;
  /** A line that is kept if the task fails. */
  readonly log: (line: string) => void;
  readonly report: (facts: Facts) => void;
  /** For the stage's table, the plots of a sweep, halving and the history. What is no finite number only reaches the table. */
  readonly measure: (findings: Facts) => void;
  /** Gives the history the run's main table, and the text from which it can be compared with another's. */
  readonly summarise: (rows: readonly Facts[], details: string) => void;
  /** Leaves a readable file in the artifacts folder. */
  readonly publish: (name: string, content: string) => void;
  /** The same for a file on disk. A later task gets it back by the hash that this gives. */
  readonly publishFile: (name: string, file: string) => Promise<{ hash: string; isProgram: boolean }>;
  readonly publishEmptyFolder: (name: string) => void;
  readonly restoreFile: (hash: string, file: string) => void;
  /** Keeps a value beside the output, for later stages to find in their provenance. */
  attach<T>(format: StoredFormat<T>, value: T): void;
  /** Text for the user to see when the run ends. */
  readonly note: (text: string) => void;
  /** What the task that made a single input reported. */
  factsOf(input: string): Facts;
  /** The core-seconds of all the tasks that led to a costed input, by stage kind. */
  costOf(input: string): Costs;
  /** For a stage that `readsProvenance`. */
  provenance(): Provenance;
  /** Keeps the task's state so far. If the task is cut short, its next attempt finds it in `lastCheckpoint`. */
  checkpoint(state: string): void;
  lastCheckpoint(): string | undefined;
  /** What failures left out of its inputs, or of a choice that led to them. */
  readonly missing: readonly Missing[];
  readonly rung?: RungContext;
  /** Shells to run commands in. They are closed when the run ends. */
  readonly shells: ShellPool;
}

/** One of the things that a source stage brings into a pipeline. */
export interface Item<Options = OptionValues> {
  readonly name: string;
  readonly labels: Labels;
  /** Its place along axes of its own, which later stages treat like those of a matrix. */
  readonly axes?: Labels;
  /** All that its task sees, and all that its key holds. */
  readonly options: Options;
}

/** A program, package, file or piece of code that the options lead to. Its version goes into the task's key. */
export interface Tool {
  readonly name: string;
  /** For a version that is slow to find: a plan asks the tools that share an id only once. */
  readonly id?: string;
  /** The files that it is made of. They must not change while a task runs, unless it `mayBeWritten`. */
  readonly paths?: readonly string[];
  /** Whether it may be what the task writes. If it then changes, the result serves only the run that made it. */
  readonly mayBeWritten?: boolean;
  /** What a user can do if it keeps changing. */
  readonly remedy?: string;
  /** Throws an `InputError` that says how to get the tool when it is missing. */
  version(): string | Promise<string>;
}

/** A key holds one version for each name, so a name that is taken gets a number. */
export function withDistinctNames(tools: readonly Tool[], others: readonly Tool[] = []): Tool[] {
  const taken = new Set(others.map(({ name }) => name));
  return tools.map((tool) => {
    let { name } = tool;
    for (let copy = 2; taken.has(name); copy++) name = `${tool.name} (${copy})`;
    taken.add(name);
    return { ...tool, name };
  });
}

/** The absolute paths that a task names besides those in its key. */
export interface OtherPaths {
  /** It would read these if they existed. One that ends in a slash stands for all that may come into that folder. */
  readonly missing: readonly string[];
  readonly written: readonly string[];
}

export interface OptionFault {
  /** An entry of a map is written as in a matrix: `parameters.strategies`. */
  readonly option: string;
  readonly cause: string;
}

/** What a plan knows of a task that makes an input. */
export interface PlannedTask {
  readonly stage: { readonly id: string; readonly uses: string };
  readonly work: {
    readonly options: OptionValues;
    readonly point: { readonly swept: Labels; readonly given: readonly { name: string; value: unknown }[] };
  };
  /** Its item, and each swept option that labels it, with the id of the stage that gave it. */
  readonly coordinates: ReadonlyMap<string, { readonly stage: string; readonly option?: string }>;
  readonly inputs: PlannedInputs;
}

export type PlannedInputs = Readonly<Record<string, readonly PlannedTask[] | undefined>>;

/** An option that a task must have, as a label of its input says so. */
export interface Inherited {
  readonly input: string;
  readonly name: string;
  readonly value: unknown;
}

type InputSpecs = Readonly<Record<string, InputSpec>>;
type InputsOf<Specs extends InputSpecs> = {
  readonly [Name in keyof Specs]: Specs[Name] extends InputSpec<infer Value> ? Value : never;
};

interface Definition<Specs extends OptionSpecs, Inputs extends InputSpecs, Output, TaskOptions> {
  readonly kind: string;
  readonly options: Specs;
  readonly inputs: Inputs;
  /** It takes any inputs that the spec names, as `AnyArtifact`s. */
  readonly hasOpenInputs?: boolean;
  readonly output: StoredFormat<Output>;
  /** Its work is done by another process, so a task with little to read may do without a worker. */
  readonly onlyWaits?: boolean;
  /** Its files go to the top of the artifacts folder. */
  readonly isSummary?: boolean;
  /** It is told of every task that led to its inputs, and all of that is in its key. */
  readonly readsProvenance?: boolean;
  /** It runs on those of its gathered inputs that exist after a failure. All that follows from it is then partial too. */
  readonly takesPartial?: boolean;
  /** Metrics that a trial has only beside its rivals, for halving. It gives them in the order of the outputs. */
  compare?(outputs: readonly NoInfer<Output>[]): Metrics[];
  /** What to call a task's part of the work in the provenance, such as "training". */
  phaseOf?(labels: Labels): string;
  /** Rules that the schema cannot state. `given` names the inputs that the spec supplies. */
  check?(
    options: ValuesOf<Specs>,
    given: ReadonlySet<string>,
  ): OptionFault | undefined | Promise<OptionFault | undefined>;
  /** The options that get no default, as the task takes them from an input. One that is set to null stays null. */
  leavesUnset?(options: OptionValues, given: ReadonlySet<string>): readonly string[];
  inherits?(options: NoInfer<TaskOptions>, inputs: PlannedInputs): readonly Inherited[];
  /** What the tasks with these options would ignore. The plan refuses those that the user set or swept. */
  unread?(options: ValuesOf<Specs>): readonly Unread[];
  /** What else one task would ignore, given its inputs. It may throw an `InputError`. */
  unreadWith?(options: NoInfer<TaskOptions>, inputs: PlannedInputs): readonly Unread[];
  /** A source stage has a task for each item. `swept` is its own point in its matrix. */
  items?(options: ValuesOf<Specs>, swept: Labels): Item<TaskOptions>[];
  /** What a task calls besides the stage's own code. */
  tools?(options: NoInfer<TaskOptions>): readonly Tool[] | Promise<readonly Tool[]>;
  otherPaths?(options: NoInfer<TaskOptions>): Promise<OtherPaths>;
  /** About how long a task takes, where its options tell. */
  seconds?(options: NoInfer<TaskOptions>): number | undefined;
  /** The cores that a task holds; 1 unless given. */
  cores?(options: NoInfer<TaskOptions>): number;
  /** The GPUs that a task takes if the machine has them. With 0 it sees none, and without a number all. */
  gpus?(options: NoInfer<TaskOptions>): number | undefined;
  run(
    inputs: InputsOf<Inputs>,
    options: NoInfer<TaskOptions>,
    context: TaskContext,
  ): NoInfer<Output> | Promise<NoInfer<Output>>;
}

export type StageDefinition = Definition<OptionSpecs, InputSpecs, unknown, OptionValues>;

export function defineStage<
  Specs extends OptionSpecs,
  Inputs extends InputSpecs,
  Output,
  TaskOptions = ValuesOf<Specs>,
>(definition: Definition<Specs, Inputs, Output, TaskOptions>): StageDefinition {
  return definition as unknown as StageDefinition;
}

/** The stage has a task for each artifact of this input. */
export function one<T>(format: StoredFormat<T>, rules: Pick<InputSpec, 'refuses'> = {}): InputSpec<T> {
  return { format, isMany: false, ...rules };
}

/** A task gathers this input's artifacts over all items, and over the axes that it pools. */
export function many<T>(
  format: StoredFormat<T>,
  rules: Pick<InputSpec, 'pools' | 'isLabelled' | 'isCosted' | 'refuses'> = {},
): InputSpec<readonly Gathered<T>[]> {
  return { format, isMany: true, ...rules };
}

/** For a stage that `readsProvenance`: it is told of the tasks behind all of these artifacts, and does not get them. */
export function provenanceOnly(format: StoredFormat<unknown>): InputSpec<never> {
  return { format, isMany: true, pools: () => true, isProvenanceOnly: true };
}

export function maybe<Value>(input: InputSpec<Value>): InputSpec<Value | undefined> {
  return { ...input, isOptional: true };
}

/** What an open input gives: the artifact as it is stored, and the name of the format that its stage makes. */
export interface AnyArtifact {
  readonly format: string;
  readonly text: string;
}

/** Marks an open input, which the runner does not decode. */
export const ANY_FORMAT: StoredFormat<string> = { name: 'any', encode: (text) => text, decode: (text) => text };

/** The definition with an input for each name, if it takes any. */
export function withOpenInputs(
  definition: StageDefinition,
  names: readonly string[],
  gather: readonly string[],
): StageDefinition {
  if (!definition.hasOpenInputs) return definition;
  const specOf = (name: string): InputSpec =>
    gather.includes(name) ? many(ANY_FORMAT, { isLabelled: true }) : one(ANY_FORMAT);
  return { ...definition, inputs: Object.fromEntries(names.map((name) => [name, maybe(specOf(name))])) };
}

/** The stage kinds that a pipeline may use. The runner knows nothing else of what they compute. */
export interface Catalog {
  readonly kinds: readonly string[];
  /** `uses` is a kind, or the path of a module. */
  load(uses: string): Promise<StageDefinition>;
  /** Changes whenever the code that the stage runs does. */
  codeOf(uses: string): string;
  /** Why halving must not compare trials that have these labels, if it must not. */
  refusesToChooseOn?(labels: Labels): string | undefined;
}
