import type { Batch } from './batch.js';
import { adviceOn, canNeverStart } from './pending-reasons.js';
import { describeElement, hasEnded, type Queue, type QueuedElement } from './queue.js';
import { lookUpAfresh } from './shared-files.js';
import { showProgress, type Place, type SlurmContext, type Waiting } from './waiting.js';

/** Settles the tasks that have ended or been lost, and tells how the others stand. */
export async function collect(context: SlurmContext, queue: Queue): Promise<void> {
  const { cache, waiting, batches } = context;
  await queue.ask([...batches].flatMap(({ clusters }) => clusters));
  // Read after the queue, so that a job which had ended by then has left all its endings.
  const endings = new Map([...batches].map((batch) => [batch, batch.endedKeys()]));
  for (const [batch, ended] of endings) if (!batch.isLocated) confirmIfSeen(batch, ended, queue);
  for (const task of waiting) {
    const { place, key } = task;
    if (!place) continue;
    const { batch, element } = place;
    const ended = endings.get(batch) ?? new Set<string>();
    const ending = ended.has(key) ? (batch.failureOf(key) ?? lookUpAfresh(cache, key)) : undefined;
    const live = queue.liveElementOf(batch, element);
    place.lastSeen = queue.elementOf(batch, element) ?? place.lastSeen;
    if (ending) task.settle(ending);
    else if (live) showState(context, queue, task, place, live);
    else if (!queue.covers(batch)) continue;
    else if (batch.isUnconfirmed) awaitArrival(context, task, place);
    else awaitResult(context, task, place, ended);
  }
  await withdrawBlocked(context, queue);
  const awaited = new Set([...waiting].map(({ place }) => place?.batch));
  for (const batch of batches) {
    if (awaited.has(batch) || !queue.isOver(batch)) continue;
    batches.delete(batch);
    if (batch.isFinished || batch.isAbandoned) batch.remove();
  }
}

function confirmIfSeen(batch: Batch, ended: ReadonlySet<string>, queue: Queue): void {
  const found = batch.keys.map((_, element) => queue.elementOf(batch, element)).find(Boolean);
  if (found || (batch.isUnconfirmed && ended.size > 0)) batch.confirm(found?.cluster);
}

function showState(context: SlurmContext, queue: Queue, task: Waiting, place: Place, live: QueuedElement): void {
  const { state, reason } = live;
  const text = `${describeElement(live)} is ${state}${reason ? ` (${reason})` : ''}`;
  place.goneAt = undefined;
  showProgress(task, place, text);
  if (!reason || state === 'RUNNING') return;
  const { id, slurm } = task.task.stage;
  const advice = context.timeLimits.isOverRaised(task.key, slurm, reason)
    ? 'It is submitted again with the time that it had before.'
    : adviceOn(reason, queue.hasRunningJobs());
  // Slurm's schedulers take turns to name one obstacle, each in its own words.
  if (advice) context.notices.say(`${id}: ${text}. ${advice}`, `${id} ${advice}`);
}

/** sbatch lost its answer, and a slow controller may yet get to the request. */
function awaitArrival({ timing, waiting }: SlurmContext, task: Waiting, place: Place): void {
  showProgress(task, place, 'waiting to see if Slurm took its job');
  if (!hasBeenGone(place, timing.lostAnswerMs)) return;
  place.batch.remove();
  for (const other of waiting) if (other.place?.batch === place.batch) other.place = undefined;
}

/** The job has ended and the cache shows no result yet. After a wait for the file system, the task counts as lost. */
function awaitResult(context: SlurmContext, task: Waiting, place: Place, ended: ReadonlySet<string>): void {
  const { timing, timeLimits } = context;
  const { key } = task;
  const { batch, element, lastSeen } = place;
  // A job that ran and then vanished was forgotten between two polls, and most jobs end well.
  const mayHaveSucceeded = ended.has(key) || /^(COMPLETED|COMPLETING|RUNNING)$/.test(lastSeen?.state ?? '');
  if (mayHaveSucceeded) showProgress(task, place, 'its job has ended; waiting for the result to show in the cache');
  if (!hasBeenGone(place, mayHaveSucceeded ? timing.fileMs : timing.faultMs)) return;
  // Of a pack, only the task that was under way is charged with the loss.
  if (!ended.has(key) && batch.keys[element].find((other) => !ended.has(other)) !== key) {
    task.place = undefined;
    return;
  }
  if (lastSeen?.state === 'TIMEOUT' && !ended.has(key)) timeLimits.noteTimeout(key);
  const message = describeLoss(lastSeen, ended.has(key));
  task.settle({ cause: 'loss', message, log: `${batch.logOf(element)}\n${message}` });
}

function describeLoss(lastSeen: QueuedElement | undefined, hasFinished: boolean): string {
  if (hasFinished) return 'it finished on its node, but its result never showed in the cache';
  return lastSeen && hasEnded(lastSeen)
    ? `${describeElement(lastSeen)} ended as ${lastSeen.state}`
    : 'its Slurm job left the queue without a result';
}

function hasBeenGone(place: Place, ms: number): boolean {
  place.goneAt ??= performance.now();
  return performance.now() - place.goneAt >= ms;
}

/** Cancels the jobs that can never start, and those that are held back by time that was added after a timeout. */
async function withdrawBlocked({ waiting, timeLimits }: SlurmContext, queue: Queue): Promise<void> {
  const blocked = [...waiting].flatMap((task) => {
    const { place, key } = task;
    const live = place && queue.liveElementOf(place.batch, place.element);
    if (!place || live?.state !== 'PENDING' || !live.reason) return [];
    const isHopeless = canNeverStart(live.reason);
    const isBlocked = isHopeless || timeLimits.isOverRaised(key, task.task.stage.slurm, live.reason);
    return isBlocked ? [{ task, place, live, isHopeless }] : [];
  });
  await queue.cancel(blocked.map(({ live }) => live));
  for (const { task, place, live, isHopeless } of blocked) {
    if (queue.liveElementOf(place.batch, place.element)) continue;
    if (isHopeless) task.settle({ cause: 'task', message: `${describeElement(live)} can never start: ${live.reason}` });
    else {
      timeLimits.undoDoubling(task.key);
      task.place = undefined;
    }
  }
}
