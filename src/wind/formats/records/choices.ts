/** What the user says of a record, where it does not say itself or offers several. */
export interface RecordChoices {
  /** The height to read, or that of a file that states none. */
  readonly height?: number;
  /** Of several heights, the nearest to this is read. */
  readonly hubHeight?: number;
  /** The exponent of the power law that scales the speeds to the hub. */
  readonly shear?: number;
  readonly speedColumn?: string;
  readonly directionColumn?: string;
  readonly frequencyColumn?: string;
  readonly timeColumn?: string;
  readonly speedUnit?: string;
  readonly directionUnit?: string;
  /** Whether lines count whatever their marks of quality are. */
  readonly ignoreQuality?: boolean;
  /** In metres: which class of a wind atlas to read. */
  readonly roughness?: number;
}

const DEFAULT_HEIGHT = 100;

export function wantedHeight({ height, hubHeight }: RecordChoices): number {
  return height ?? hubHeight ?? DEFAULT_HEIGHT;
}

/** The distance between two heights. A tie goes to the lower height. */
export function heightGap(height: number, wanted: number): number {
  return Math.abs(height - wanted + 1e-6);
}
