import { readTextFile } from '../../base/files/text-file.js';
import { quote } from '../../base/input-error.js';
import { WAKE_NAMES, type WakeName } from '../wake-names.js';
import { isIea37Layout } from './iea37.js';
import { boundariesIn, layoutsIn } from './sites/yaml-drawing.js';
import { YamlNode } from './yaml-node.js';

const SPELLINGS: Readonly<Record<WakeName, RegExp>> = { jensen: /^jensen/i, gaussian: /^bastankhah(2014|.s gauss)/i };
/** windIO's default for k_a. */
const DEFAULT_EXPANSION = 0.04;

/** The settings of an analysis that change the energy, each with the value that is ours, if any is. */
const OUR_SETTINGS: Readonly<Record<string, unknown>> = {
  'wind_deficit_model.ceps': undefined,
  'wind_deficit_model.use_effective_ws': false,
  axial_induction_model: '1D',
  'superposition_model.ws_superposition': 'Squared',
  'turbulence_model.name': 'None',
  'blockage_model.name': 'None',
  'rotor_averaging.wake_averaging': 'center',
};

/** What a windIO system or farm, or a layout of IEA Wind Task 37, has to offer. Each part has a reader of its own. */
export class WindSystem {
  private readonly root: YamlNode;

  constructor(readonly file: string) {
    this.root = YamlNode.of(readTextFile(file), file);
    if (this.root.find('wind_farm')?.isList) throw this.root.get('wind_farm').error('expected one farm, found a list');
    if (!this.has('layout') && !this.has('site'))
      throw this.root.error('expected a windIO system, with a "site" and a "wind_farm"');
  }

  has(part: 'wind' | 'site' | 'turbine' | 'layout'): boolean {
    const { root } = this;
    if (part === 'site') return boundariesIn(root) !== undefined;
    if (part === 'layout') return layoutsIn(root) !== undefined;
    const paths =
      part === 'wind'
        ? ['site.energy_resource', 'energy_resource']
        : ['', 'wind_farm.'].flatMap((farm) => [`${farm}turbines`, `${farm}turbine_types`]);
    return isIea37Layout(root) || root.find(...paths) !== undefined;
  }

  /** In metres. */
  spacing(): number | undefined {
    const spacing = this.root.find('optimisation.constraints.minimum_spacing');
    if (spacing && !spacing.find('radius')) throw spacing.error('only a "radius" can be kept; give one, or --spacing');
    return spacing?.get('radius').amount();
  }

  /** Its wake model, unless the user has chosen another. */
  wake(chosen?: WakeName, chosenGrowth?: number): { name?: WakeName; growth?: number; notes: string[] } {
    if (isIea37Layout(this.root)) return { name: 'gaussian', notes: [] };
    const analysis = this.root.find('attributes.analysis', 'attributes.analyses');
    const model = analysis?.find('wind_deficit_model', 'wake_model');
    if (!analysis || !model) return { notes: [] };
    const stated = String(model.get('name').value);
    const name = WAKE_NAMES.find((each) => SPELLINGS[each].test(stated));
    if (chosen && chosen !== name) return { notes: [`its wake model is ${quote(stated)}, but --wake counts`] };
    if (!name)
      throw model
        .get('name')
        .error(`the wake model ${quote(stated)} is not available; choose jensen or gaussian with --wake`);
    const differing = Object.entries(OUR_SETTINGS).flatMap(([path, ours]) => {
      const value = analysis.find(path)?.value;
      return value === undefined || value === ours ? [] : `its ${path} of ${JSON.stringify(value)} is not used`;
    });
    const simplified = name === 'gaussian' ? [`${stated} is computed in the simplified form of IEA Wind Task 37`] : [];
    return { name, growth: chosenGrowth ?? this.growthOf(model), notes: [...simplified, ...differing] };
  }

  private growthOf(model: YamlNode): number | undefined {
    const expansion = model.find('wake_expansion_coefficient');
    if (!expansion || expansion.keys().length === 0) return (expansion ?? model.find('k'))?.amount();
    const perTurbulence = expansion.find('k_b')?.amount() ?? 0;
    const base = expansion.find('k_a')?.amount() ?? DEFAULT_EXPANSION;
    if (perTurbulence === 0) return base;
    const turbulence = this.root.find('site.energy_resource.wind_resource.turbulence_intensity.data')?.value;
    if (typeof turbulence === 'number') return base + perTurbulence * turbulence;
    throw expansion.error('k_b needs one turbulence intensity for the whole site; give the growth with --wake-growth');
  }
}
