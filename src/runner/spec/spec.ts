import { basename, extname } from 'node:path';
import { MODULE_PATH } from '../../base/modules/user-module.js';
import { InputError, suggest } from '../../base/input-error.js';
import type { JsonSchema } from '../../base/options.js';
import { isRecord } from '../../base/record.js';
import { withOpenInputs, type Catalog, type Labels, type StageDefinition } from '../stage.js';
import { halvingOf, type Halving, type HalvingKeys } from './halving.js';
import { pointsOf, type SweepPoint } from './matrix.js';
import { isResolved, Params, UNRESOLVED } from './params.js';
import { NAME, NAME_RULE, PIPELINE_SCHEMA, SLURM_SCHEMA, STAGE_SCHEMA, type SlurmSettings } from './schema.js';
import { schemaFaults } from './schema-check.js';
import { SpecSource, type Path } from './source.js';
import { inDependencyOrder, wiringOf, type Wiring } from './wiring.js';

export interface Spec {
  readonly name: string;
  /** With `--set` applied. */
  readonly params: Readonly<Record<string, unknown>>;
  /** The stages that have no fault of their own, each after those it reads. */
  readonly stages: readonly StageSpec[];
  /** Holds the faults found so far. Planning adds its own, and then throws them all. */
  readonly source: SpecSource;
}

export interface StageSpec {
  readonly id: string;
  /** A kind, or the path of the user's module. */
  readonly uses: string;
  readonly definition: StageDefinition;
  readonly points: readonly SweepPoint[];
  readonly halving?: Halving;
  readonly wiring: Wiring;
  /** Given to all its tasks, as if each were an option that is swept over one value. */
  readonly labels: Labels;
  /** Swept options that this stage gathers, and those that it keeps apart, whatever its kind does by default. */
  readonly pool: readonly string[];
  readonly per: readonly string[];
  /** Labels on which the inputs of a task must agree, though different stages gave them. */
  readonly match: readonly string[];
  /** The inputs of an open stage that a task gathers. */
  readonly gather: readonly string[];
  readonly cores?: number;
  readonly gpus?: number;
  readonly slurm: SlurmSettings;
}

/** What a stage has of the keys that it leaves out. */
const UNSET = { uses: '', labels: {}, pool: [], per: [], match: [], gather: [] };

/** The name of a pipeline, which is that of its artifacts folder. */
export function pipelineNameOf(file: string, { data }: SpecSource = new SpecSource(file)): string {
  return isRecord(data) && typeof data.name === 'string' ? data.name : basename(file, extname(file));
}

/** Reads and checks a pipeline. `settings` are the NAME=VALUE texts of `--set`. */
export async function loadSpec(file: string, settings: readonly string[], catalog: Catalog): Promise<Spec> {
  const source = new SpecSource(file);
  for (const { path, part, cause } of schemaFaults(PIPELINE_SCHEMA, source.data, 'a pipeline'))
    source.fault(path, part, cause);
  const top = isRecord(source.data) ? (source.spelledData as Record<string, unknown>) : {};
  const params = new Params(source, top.params, settings);
  const usualSlurm = draftOf(source, params, ['slurm'], top.slurm ?? null, SLURM_SCHEMA, '"slurm"').fields;
  const drafts = new Map<string, Draft>();
  const definitions = new Map<string, StageDefinition | undefined>();
  for (const [id, stage] of Object.entries(isRecord(top.stages) ? top.stages : {})) {
    if (!NAME.test(id)) source.fault(['stages', id], 'key', `an id ${NAME_RULE}`);
    const draft = draftOf(source, params, ['stages', id], stage, STAGE_SCHEMA, 'a stage');
    drafts.set(id, draft);
    definitions.set(id, await definitionOf(source, draft, catalog));
  }

  const wirings = new Map<string, Wiring>();
  const sound = new Map<string, StageSpec>();
  for (const [id, { path, fields, isWellFormed }] of drafts) {
    const definition = definitions.get(id);
    if (!definition) continue;
    const site = { source, params, path, definition };
    const { wiring, isSound } = wiringOf(site, fields.inputs, definitions);
    const sweep = isWellFormed ? fields : { ...fields, random: undefined };
    const points = await pointsOf(site, sweep, new Set(wiring.keys()));
    const keys = fields as Partial<StageSpec>;
    const halvingKeys = fields.halving as HalvingKeys | undefined;
    wirings.set(id, wiring);
    const halving = isWellFormed && halvingKeys && points ? halvingOf(site, halvingKeys, points) : undefined;
    if (!isWellFormed || !isSound || !points || (halvingKeys && !halving)) continue;
    const slurm = { ...usualSlurm, ...(keys.gpus !== undefined && { gpus: keys.gpus }), ...keys.slurm };
    sound.set(id, { ...UNSET, ...keys, id, definition, points, halving, wiring, slurm });
  }
  const ordered = inDependencyOrder(source, wirings).flatMap((id) => sound.get(id) ?? []);
  return { name: pipelineNameOf(file, source), params: params.all, stages: ordered, source };
}

interface Draft {
  readonly path: Path;
  readonly fields: Readonly<Record<string, unknown>>;
  readonly isWellFormed: boolean;
}

function draftOf(
  source: SpecSource,
  params: Params,
  path: Path,
  given: unknown,
  schema: JsonSchema,
  subject: string,
): Draft {
  const fields = params.substitute(given, path);
  const faults = schemaFaults(schema, fields, subject);
  for (const fault of faults) {
    const value = fault.path.reduce((parent, step) => (parent as Record<string, unknown>)[step], fields);
    if (value !== UNRESOLVED) source.fault([...path, ...fault.path], fault.part, fault.cause);
  }
  return { path, fields: isRecord(fields) ? fields : {}, isWellFormed: faults.length === 0 && isResolved(fields) };
}

async function definitionOf(
  source: SpecSource,
  { path, fields }: Draft,
  catalog: Catalog,
): Promise<StageDefinition | undefined> {
  const { uses } = fields;
  if (typeof uses !== 'string') return undefined;
  try {
    if (!catalog.kinds.includes(uses) && !MODULE_PATH.test(uses))
      throw new InputError(`unknown stage kind "${uses}". ${suggest(uses, catalog.kinds)}`);
    const definition = await catalog.load(uses);
    const names = definition.hasOpenInputs && isRecord(fields.inputs) ? Object.keys(fields.inputs) : [];
    const gather = Array.isArray(fields.gather) ? fields.gather.map(String) : [];
    for (const name of gather.filter((each) => !names.includes(each))) {
      const cause = definition.hasOpenInputs
        ? `there is no input "${name}" to gather`
        : 'only exec is told what to gather';
      source.fault([...path, 'gather'], 'value', cause);
    }
    for (const name of names.filter((each) => !NAME.test(each)))
      source.fault([...path, 'inputs', name], 'key', `an input ${NAME_RULE}`);
    return withOpenInputs(definition, names, gather);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    source.fault([...path, 'uses'], 'value', error.message);
    return undefined;
  }
}
