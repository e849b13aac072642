type Values = Readonly<Record<string, string | number | boolean>>;

/** The finished tasks of one stage: what the runner tells, and a report reads. */
export interface PastStage {
  readonly kind: string;
  readonly code: string;
  /** For each input, the places in the list of the stages that it reads. */
  readonly inputs: Readonly<Record<string, readonly number[]>>;
  readonly tasks: readonly PastTask[];
}

export interface PastTask {
  readonly labels: Values;
  readonly options: Readonly<Record<string, unknown>>;
  readonly tools: Readonly<Record<string, string>>;
  readonly facts: Values;
  /** The hash of each file that it published. */
  readonly files: Readonly<Record<string, string>>;
  readonly coreSeconds: number;
  readonly machine?: string;
  /** Whether an equal task came earlier in the list, so that this one cost nothing. */
  readonly isTwin: boolean;
}
