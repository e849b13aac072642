import { isRecord } from '../../base/record.js';

type Fields = Record<string, unknown>;

/** The keys of a stage whose entries are amended one by one. */
const MAPS_OF_A_STAGE = ['inputs', 'with', 'slurm'];

/** The pipeline `base` with the changes of a file that extends it. The name is not inherited, as it names a folder. */
export function extended(base: unknown, own: unknown): unknown {
  if (!isRecord(base) || !isRecord(own)) return own;
  const { name: _, ...inherited } = base;
  const whole = amended(inherited, own, ['params', 'slurm', 'stages']);
  if (!isRecord(base.stages) || !isRecord(own.stages)) return whole;
  const stages = whole.stages as Fields;
  for (const [id, earlier] of Object.entries(base.stages)) {
    const later = Object.hasOwn(own.stages, id) ? own.stages[id] : undefined;
    if (later === null) delete stages[id];
    else if (isRecord(earlier) && isRecord(later) && !('uses' in later))
      stages[id] = amended(earlier, later, MAPS_OF_A_STAGE);
  }
  return whole;
}

function amended(base: Fields, own: Fields, maps: readonly string[]): Fields {
  const whole = { ...base, ...own };
  for (const key of maps) {
    const earlier = base[key];
    const later = own[key];
    if (isRecord(earlier) && (isRecord(later) || later === null)) whole[key] = { ...earlier, ...later };
  }
  return whole;
}
