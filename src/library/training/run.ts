import { afterSeconds } from '../../base/timer.js';
import type { RunEvent } from '../../runner/execute/events.js';
import { runPipeline, type RunRequest } from '../../runner/run.js';
import type { Facts } from '../../runner/stage.js';
import { runRequestOf, type RunFlags } from '../pipeline-request.js';
import { settingsOfParams } from '../run-pipeline.js';
import { recipeFile, type RecipeName } from './recipe.js';

export interface RunSetting {
  readonly flags: RunFlags;
  /** From now until the run is stopped. */
  readonly seconds: number;
  readonly signal: AbortSignal;
  /** Starts to show one part of the run. */
  readonly watch: () => { onEvent(event: RunEvent): void; finish(): void };
}

/** The pipeline behind `mbqp train`, run in parts under one deadline. */
export class TrainingRun {
  recipe: RecipeName = 'train';
  /** Each starts with the id of its task. */
  readonly failures = new Set<string>();
  private readonly facts = new Map<string, Facts>();
  private readonly published = new Map<string, string[]>();
  private readonly solvedSplits = new Set<unknown>();
  private readonly interruption = new AbortController();

  constructor(private readonly setting: RunSetting) {
    afterSeconds(setting.seconds, () => this.interruption.abort('budget')).unref();
    if (setting.signal.aborted) this.interruption.abort('user');
    setting.signal.addEventListener('abort', () => this.interruption.abort('user'));
  }

  /** Why the run was stopped, if it was. */
  get stop(): 'budget' | 'user' | undefined {
    return this.interruption.signal.reason as 'budget' | 'user' | undefined;
  }

  async upTo(stage: string, params: object): Promise<void> {
    const progress = this.setting.watch();
    const onEvent = (event: RunEvent): void => {
      progress.onEvent(event);
      if (event.type !== 'finished') return;
      const { task, result } = event;
      if ('failure' in result && result.failure.cause !== 'damage')
        this.failures.add(`${task.id} failed: ${result.failure.message}`);
      if (!('entry' in result)) return;
      this.published.set(task.stage.id, Object.keys(result.entry.files));
      if (task.stage.id === 'instances') this.facts.set(String(task.labels.instance), result.entry.facts);
      const isSample = task.stage.id === 'samples' && result.entry.facts.positives;
      if (isSample && this.factsOf(String(task.labels.instance)).binaries) this.solvedSplits.add(task.labels.split);
    };
    const request = await this.requestFor(stage, params);
    await runPipeline({ ...request, onEvent, signal: this.interruption.signal }).finally(() => progress.finish());
  }

  /** A run that was stopped publishes nothing. This does so for a stage that it had finished. */
  async publishUpTo(stage: string, params: object): Promise<void> {
    await runPipeline(await this.requestFor(stage, params));
  }

  /** Whether a stage with one task has left this file, in this run or from the cache. */
  hasLeft(stage: string, file: string): boolean {
    return this.published.get(stage)?.includes(file) ?? false;
  }

  /** Whether a file of that split has binaries and a solution. */
  hasSamplesIn(split: 'train' | 'validation'): boolean {
    return this.solvedSplits.has(split);
  }

  hasContinuous(instance: string): boolean {
    const { variables, binaries, integers = 0 } = this.factsOf(instance);
    return Number(variables) > Number(binaries) + Number(integers);
  }

  /** What was found in reading it. */
  factsOf(instance: string): Facts {
    return this.facts.get(instance) ?? {};
  }

  private requestFor(stage: string, params: object): Promise<RunRequest> {
    return runRequestOf(recipeFile(this.recipe), {
      ...this.setting.flags,
      set: settingsOfParams(params),
      until: [stage],
    });
  }
}
