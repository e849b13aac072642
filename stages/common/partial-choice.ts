import { InputError } from '../../src/base/input-error.js';
import { few } from '../../src/base/few.js';
import { missingCsv } from '../../src/evaluation/report/partial.js';
import type { Run } from '../../src/methods/clock.js';
import type { TaskContext } from '../../src/runner/stage.js';

/** The candidates that ran on the same instances. After a failure the others drop out; without one they are a fault. */
export function comparable(
  candidates: readonly Run[][],
  describe: (run: Run) => string,
  { missing = [] }: TaskContext,
): readonly Run[][] {
  const instances = candidates.map((runs) => [...new Set(runs.map(({ instance }) => instance))].sort());
  const most = instances.reduce((best, each) => (each.length > best.length ? each : best)).join();
  const odd = candidates.filter((_, k) => instances[k].join() !== most);
  if (odd.length > 0 && missing.length === 0)
    throw new InputError(`the trials of ${describe(odd[0][0])} are on other instances than the rest`);
  return candidates.filter((runs) => !odd.includes(runs));
}

/** Tells the user of a choice, and of the tasks that it had to do without. */
export function announce(choice: string, { missing = [], note, publish }: TaskContext): void {
  if (missing.length === 0) return note(choice);
  const failed = few([...new Set(missing.map(({ failed: id }) => id))]);
  note(`PARTIAL: ${choice}, without ${failed}, which failed`);
  publish('missing.csv', missingCsv(missing));
}
