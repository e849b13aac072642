import { join, relative } from 'node:path';
import { count, emptyTally, type RunEvent, type Tally } from '../../runner/execute/events.js';
import type { Task } from '../../runner/plan/task.js';
import { FAILURE_LOG } from '../../runner/publish/publication.js';

interface StageProgress extends Tally {
  readonly total: number;
}

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
const HEARTBEAT_MS = 10_000;
const MAX_SHOWN = 8;

const createLogUpdate = process.stderr.isTTY ? (await import('log-update')).createLogUpdate : undefined;

/** Shows a run on standard error: bars on a terminal, and plain lines anywhere else. */
export class Progress {
  private readonly stages = new Map<string, StageProgress>();
  private readonly running = new Map<Task, string>();
  private readonly startedAt = performance.now();
  private readonly live = createLogUpdate?.(process.stderr, { showCursor: true });
  private artifacts = '';
  private readonly timer = setInterval(() => this.tick(), this.live ? REDRAW_MS : HEARTBEAT_MS).unref();

  readonly onEvent = (event: RunEvent): void => {
    if (event.type === 'planned') {
      if (this.artifacts) this.say('The cache held damaged files. Computing them again.');
      this.artifacts = event.artifacts;
      for (const { stage, tasks } of event.plan.stages)
        this.stages.set(stage.id, { ...emptyTally(), total: tasks.length });
    } else if (event.type === 'finished') {
      const { task, result } = event;
      const stage = this.stages.get(task.stage.id) as StageProgress;
      if (event.replaces) stage[event.replaces]--;
      count(stage, result.outcome);
      this.running.delete(task);
      if (result.outcome === 'failed' && result.failure.cause !== 'damage')
        this.say(
          `${task.id} failed: ${result.failure.message}\n  Its log is ${shortPath(join(this.artifacts, task.id, FAILURE_LOG))}`,
        );
      if (!this.live && settled(stage) === stage.total)
        console.error(`[${this.clock()}] ${task.stage.id}: ${describeTally(stage)}`);
    } else if (event.type === 'retrying') this.say(`${event.task.id} is tried again: ${event.failure.message}`);
    else this.running.set(event.task, event.type === 'started' ? event.reason : event.text);
  };

  /** A line that stays, above the bars. */
  say(text: string): void {
    this.live?.clear();
    console.error(text);
  }

  finish(): void {
    clearInterval(this.timer);
    if (this.live && this.stages.size > 0) this.tick();
    this.live?.done();
  }

  private tick(): void {
    const activity: string[] = [];
    for (const [task, text] of this.running) {
      if (activity.length === MAX_SHOWN) break;
      activity.push(`${task.id}: ${text}`);
    }
    if (this.running.size > MAX_SHOWN) activity.push(`and ${this.running.size - MAX_SHOWN} more`);
    if (!this.live) return activity.forEach((line) => console.error(`[${this.clock()}] running ${line}`));
    const width = Math.max(...[...this.stages.keys()].map(({ length }) => length));
    const bars = [...this.stages].map(([id, stage]) => {
      const bar = '█'.repeat(Math.floor((BAR_WIDTH * settled(stage)) / stage.total)).padEnd(BAR_WIDTH, '░');
      return `${id.padEnd(width)} ${bar} ${`${settled(stage)}/${stage.total}`.padStart(9)}  ${describeTally(stage)}`;
    });
    // Lines that scroll off the screen cannot be drawn again.
    const { rows, columns } = process.stderr;
    const lines = [...bars, `elapsed ${this.clock()}`, ...activity].slice(-((rows || 24) - 1));
    this.live(lines.map((line) => line.slice(0, (columns || 80) - 1)).join('\n'));
  }

  private clock(): string {
    const seconds = Math.floor((performance.now() - this.startedAt) / 1000);
    return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
  }
}

/** From the current folder, if it lies within it. */
export function shortPath(path: string): string {
  const nearby = relative('.', path) || '.';
  return nearby.startsWith('..') ? path : nearby;
}

function settled({ ran, cached, failed, skipped, pruned = 0 }: Tally): number {
  return ran + cached + failed + skipped + pruned;
}

export function describeTally({ ran, cached, failed, skipped, pruned = 0 }: Tally): string {
  const counts = Object.entries({ ran, cached, failed, skipped, pruned }).filter(([, tasks]) => tasks > 0);
  return counts.map(([outcome, tasks]) => `${tasks} ${outcome}`).join(', ');
}
