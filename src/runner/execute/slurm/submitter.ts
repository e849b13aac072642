import { byKey } from '../../../base/group.js';
import { getOrCompute } from '../../../base/remembered.js';
import type { SlurmSettings } from '../../spec/schema.js';
import { Batch } from './batch.js';
import { requestedClusters } from './clusters.js';
import { submit } from './commands.js';
import { inOneLine, type Complaint } from './complaints.js';
import { packed } from './packing.js';
import type { Queue } from './queue.js';
import { Throttle } from './throttle.js';
import type { SlurmContext, Waiting } from './waiting.js';

export interface SubmitterSettings {
  /** The program that a node runs. It is given the batch's folder. */
  readonly command: readonly string[];
  /** The most array elements to have in the queue at once. */
  readonly maxJobs: number;
  readonly largestArray: number;
  readonly signal: AbortSignal;
}

/** Tasks that ask for the same resources. Limits differ by QOS and account, so one group's refusal stops no other. */
interface Group {
  readonly tasks: readonly Waiting[];
  readonly demands: SlurmSettings;
  readonly clusters: readonly string[];
  readonly throttle: Throttle;
}

/** Turns tasks into job arrays, as far as Slurm has room. */
export class Submitter {
  private readonly throttles = new Map<string, Throttle>();
  /** By cluster, when to stop waiting for its first answer. Infinity once it has given one. */
  private readonly deadlines = new Map<string, number>();

  constructor(
    private readonly context: SlurmContext,
    private readonly settings: SubmitterSettings,
  ) {}

  async submitAll(ready: readonly Waiting[], queue: Queue): Promise<void> {
    const newThrottle = (): Throttle => new Throttle(this.settings.largestArray, this.context.timing.sharedLimitMs);
    for (const [name, tasks] of byKey(ready, (task) => JSON.stringify([task.task.work.cores, this.demandsOf(task)]))) {
      const demands = this.demandsOf(tasks[0]);
      const clusters = requestedClusters(demands.flags);
      const throttle = getOrCompute(this.throttles, name, newThrottle);
      await queue.ask(clusters);
      if (clusters.some((cluster) => queue.hasAnswered(cluster)))
        await this.submitGroup({ tasks, demands, clusters, throttle }, queue);
      else if (!this.settings.signal.aborted && this.isOutOfReach(clusters)) {
        const message = `Slurm does not answer: ${queue.complaintOf(clusters[0])}`;
        for (const task of tasks) task.settle({ cause: 'task', message });
      }
    }
    for (const cluster of queue.answeringClusters) this.deadlines.set(cluster, Infinity);
  }

  /** Slurm has the same words for a database that is down and for a site that has none, so only time tells. */
  private isOutOfReach(clusters: readonly string[]): boolean {
    const now = performance.now();
    for (const cluster of clusters)
      if (!this.deadlines.has(cluster)) this.deadlines.set(cluster, now + this.context.timing.connectMs);
    return clusters.every((cluster) => now >= (this.deadlines.get(cluster) ?? Infinity));
  }

  private async submitGroup(group: Group, queue: Queue): Promise<void> {
    const { tasks, demands, clusters, throttle } = group;
    const packs = packed(tasks, (task) => task.estimate(), demands);
    let room = this.room();
    let hasSubmitted = false;
    while (packs.length > 0 && room > 0 && !this.settings.signal.aborted) {
      const array = packs.slice(0, Math.min(room, throttle.size));
      const complaint = await this.submitArray(array, group);
      if (!complaint) {
        throttle.noteAccepted();
        packs.splice(0, array.length);
        room -= array.length;
        hasSubmitted = true;
        continue;
      }
      // Ctrl-C reaches sbatch too, which is no fault of Slurm's.
      if (this.settings.signal.aborted) return;
      const isAboutSize = dependsOnSize(complaint, array.length);
      if (isAboutSize) throttle.noteRefused(array.length, hasSubmitted || queue.hasLiveJobs(clusters));
      // Once an array has got in, a limit is close to being reached, and the rest can wait for the next round.
      const isWorthHalving = complaint.trouble === 'array-too-large' || !hasSubmitted;
      if (isAboutSize && array.length > 1 && isWorthHalving) continue;
      return this.waitOrFail(packs.flat(), complaint, isAboutSize, throttle);
    }
  }

  private async submitArray(packs: readonly Waiting[][], { demands, clusters }: Group): Promise<Complaint | undefined> {
    const { cache, timing, batches } = this.context;
    const batch = Batch.create(cache.subfolder('slurm'), packs, { clusters, fileMs: timing.fileMs });
    const { cluster, complaint } = await submit({
      name: batch.name,
      logPattern: batch.logPattern,
      command: [batch.script, ...this.settings.command, batch.folder],
      elements: packs.length,
      cores: packs[0][0].task.work.cores,
      settings: demands,
    });
    // When the answer is lost the jobs may be there all the same, and the queue will tell.
    if (complaint && complaint.trouble !== 'lost-answer') batch.remove();
    else {
      batches.add(batch);
      for (const [element, pack] of packs.entries()) for (const task of pack) task.place = { batch, element };
    }
    if (!complaint) batch.confirm(cluster);
    return complaint;
  }

  private waitOrFail(tasks: readonly Waiting[], complaint: Complaint, isAboutSize: boolean, throttle: Throttle): void {
    const { notices, timeLimits } = this.context;
    const { trouble, text } = complaint;
    const words = inOneLine(complaint);
    if (trouble === 'lost-answer') notices.say(`sbatch got no answer; looking for its jobs in the queue: ${words}`);
    else if (trouble === 'unavailable') notices.say(`Slurm takes no jobs now; trying again: ${words}`);
    else if (isAboutSize && !throttle.isHopeless(trouble)) {
      notices.say(`Slurm has no room for more jobs; the rest wait: ${words}`);
      for (const task of tasks) task.onProgress("waiting for room in Slurm's queue");
    } else {
      const message = isAboutSize ? `${text}\nSlurm refuses even one job, while you have none in the queue.` : text;
      for (const task of tasks) {
        if (timeLimits.isOverRaised(task.key, task.task.stage.slurm, text)) timeLimits.undoDoubling(task.key);
        else task.settle({ cause: 'task', message });
      }
    }
  }

  /** How many more array elements this run may queue. */
  private room(): number {
    const places = [...this.context.waiting].flatMap(({ place }) =>
      place ? `${place.batch.name} ${place.element}` : [],
    );
    return this.settings.maxJobs - new Set(places).size;
  }

  private demandsOf({ task, key }: Waiting): SlurmSettings {
    return this.context.timeLimits.settingsOf(key, task.stage.slurm);
  }
}

function dependsOnSize({ trouble }: Complaint, elements: number): boolean {
  if (trouble === 'array-too-large') return elements > 1;
  return trouble === 'own-limit' || trouble === 'shared-limit' || trouble === 'full-queue';
}
