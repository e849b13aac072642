import { plainFormat } from '../../base/files/stored-format.js';
import type { Epoch } from '../../learning/training/training.js';
import type { ProvenanceTask } from '../../runner/provenance.js';
import type { CollectionStatistics } from '../metrics/evaluation.js';
import type { CRITERIA, SettingsScore } from '../metrics/settings.js';
import type { Figure } from './section.js';

// What stages attach to their tasks, and the report finds in its provenance.
// The annotations keep a format out of the code hash of stages that do not use it.

/** The parts of a study whose costs the report tells apart. Selection is the work on validation instances. */
export const PHASES = ['instances', 'collection', 'training', 'selection', 'test', 'other'] as const;

export type Phase = (typeof PHASES)[number];

export const collectionSummary = /* @__PURE__ */ plainFormat<{
  readonly method: string;
  readonly statistics: CollectionStatistics;
}>('collection-summary', 1);

export const trainingCurve = /* @__PURE__ */ plainFormat<{ readonly epochs: readonly Epoch[] }>('training-curve', 1);

export const modelScores = /* @__PURE__ */ plainFormat<{
  readonly candidates: readonly { readonly labels: ProvenanceTask['labels']; readonly brier: number }[];
}>('model-scores', 1);

/** The best comes first. */
export const fixRatioScores = /* @__PURE__ */ plainFormat<{
  readonly scores: readonly Pick<SettingsScore, 'fixRatio' | 'primalIntegral'>[];
}>('fix-ratio-scores', 1);

/** The best comes first. */
export const settingsScores = /* @__PURE__ */ plainFormat<{
  readonly by: (typeof CRITERIA)[number];
  readonly scores: readonly SettingsScore[];
}>('settings-scores', 1);

/** What `evaluate` draws and says beyond its tables. */
export interface EvaluationExtras {
  readonly verdicts: readonly string[];
  readonly layouts: readonly Figure[];
}

export const evaluationExtras = /* @__PURE__ */ plainFormat<EvaluationExtras>('evaluation-extras', 1);
