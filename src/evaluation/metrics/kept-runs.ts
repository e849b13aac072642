import { plainFormat } from '../../base/files/stored-format.js';
import type { Run } from '../../methods/clock.js';

/** What the history keeps of a method's run, so that it can be scored again beside a later one. */
export interface KeptRun extends Pick<Run, 'instance' | 'sense' | 'timeLimit' | 'trace'> {
  readonly group: string;
  readonly method: string;
  /** In the minimised sense. */
  readonly reference: number | null;
}

export const keptRuns = /* @__PURE__ */ plainFormat<{ readonly runs: readonly KeptRun[] }>('kept-runs', 1);
