import type { Run } from '../../methods/clock.js';

/** The tables of a comparison. Field names are the columns of their CSV files. */
export interface Evaluation {
  readonly summary: readonly SummaryRow[];
  readonly runs: readonly RunScore[];
  readonly curves: readonly GapCurve[];
  readonly collection: readonly CollectionRow[];
  /** Empty unless an option was swept. */
  readonly sweep: readonly SweepRow[];
  /** Empty unless models from several regions were tested on one group. */
  readonly transfer: readonly TransferRow[];
  /** Empty unless one of those models was trained in the group's own region. Earlier releases did not store it. */
  readonly transferLoss?: readonly TransferLossRow[];
  /** Empty unless the built-in search ran. Earlier releases did not store it. */
  readonly strategies?: readonly StrategyRow[];
  /** Empty unless `variables` was swept and `within` is given. Earlier releases did not store it. */
  readonly sizes?: readonly SizeRow[];
  /** The methods that use a model. Earlier releases did not store it. */
  readonly learned?: readonly string[];
  /** Warnings on how to read the tables. Earlier releases did not store it. */
  readonly caveats?: readonly string[];
  /** How many inputs are missing because tasks failed. Absent if none is. */
  readonly missing?: number;
}

export type SummaryRow = Readonly<
  Record<'group' | 'method', string> &
    Record<'primal_gap' | 'primal_integral' | 'wins' | 'feasible_rate' | 'instances', number>
>;

export type RunScore = Readonly<
  Record<'group' | 'instance' | 'method', string> &
    Record<'objective' | 'reference', number | null> &
    Record<'primal_gap' | 'primal_integral' | 'win', number> & {
      /** `late` when the first solution came after the time limit. */
      status: Run['status'] | 'late';
      /** Which repeat it is, where a seed was swept. */
      seeds?: string;
    }
>;

export type SweepRow = Readonly<
  Record<'group' | 'method', string> &
    Record<'seeds' | 'primal_gap' | 'primal_integral' | 'feasible_rate', number> &
    Record<'primal_gap_sd' | 'primal_integral_sd', number | null> & {
      parameters: Readonly<Record<string, string | number | boolean>>;
      /** The means of what a user's command measured itself. */
      metrics?: Readonly<Record<string, number>>;
      /** Whether it has the lowest primal integral of several settings of its method, on the same instances. */
      isBest?: boolean;
    }
>;

export type TransferRow = Readonly<Record<'method' | 'trained_on' | 'group', string> & { primal_gap: number }>;

/** The loss is in primal gap, with its 95% interval over the instances. */
export type TransferLossRow = Readonly<
  Record<'method' | 'group' | 'trained_on', string> &
    Record<'loss' | 'instances', number> &
    Record<'low' | 'high', number | null>
>;

/** A strategy of the built-in search, over one method's runs. `runs` counts those in which it took part. */
export type StrategyRow = Readonly<
  Record<'group' | 'method' | 'strategy', string> &
    Record<'time_share' | 'improvement_share' | 'runs' | 'seconds' | 'improvements', number>
>;

/** `reached` counts the runs that came within that gap. There is no median unless more than half did. */
export type SizeRow = Readonly<
  Record<'group' | 'method', string> &
    Record<'variables' | 'within' | 'reached' | 'runs', number> & { median_seconds: number | null }
>;

export interface GapCurve {
  readonly group: string;
  readonly method: string;
  readonly points: readonly { readonly time: number; readonly gap: number }[];
}

/** The paper's Table 1, for one instance. An instance without positives has no objective or share. */
export type CollectionStatistics = Readonly<
  Record<'positives' | 'negatives' | 'infeasible_subproblems', number> &
    Partial<Record<'mean_objective' | 'frac_u', number>>
>;

export type CollectionRow = CollectionStatistics & Readonly<{ group: string; instances: number }>;
