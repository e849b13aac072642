import { quote } from '../../base/input-error.js';
import { WAKE_NAMES, type WakeName } from '../wake-names.js';
import { isIea37Layout } from './iea37.js';
import { realistic } from './ranges.js';
import { boundariesIn, exclusionsIn, layoutsIn } from './sites/yaml-drawing.js';
import { withKnownKeys } from './windio-keys.js';
import { YamlNode } from './yaml-node.js';

const SPELLINGS: Readonly<Record<WakeName, RegExp>> = { jensen: /^jensen$/i, gaussian: /^bastankhah(2014$|.s gauss)/i };
/** windIO's default for k_a. */
const DEFAULT_EXPANSION = 0.04;
const PATHS = {
  wind: ['site.energy_resource', 'energy_resource'],
  turbine: ['turbines', 'turbine_types', 'wind_farm.turbines', 'wind_farm.turbine_types'],
};

/** The settings of an analysis that our model has. */
const OUR_SETTINGS: Readonly<Record<string, unknown>> = {
  'wind_deficit_model.use_effective_ws': false,
  axial_induction_model: '1D',
  'superposition_model.ws_superposition': 'Squared',
  'turbulence_model.name': 'None',
  'blockage_model.name': 'None',
  'rotor_averaging.grid': 'center',
  'rotor_averaging.background_averaging': 'center',
  'rotor_averaging.wake_averaging': 'center',
};
/** Settings that are read elsewhere, or have no effect on a rotor that is one point and faces the wind. */
const NO_SETTING =
  /^(wind_deficit_model|wake_model)\.(name|k$|wake_expansion_coefficient)|^(deflection_model|HPC_config|mesh)|ti_superposition$|^rotor_averaging\.(n_|wind_speed_exponent)/;

/** What a windIO system or farm, or a layout of IEA Wind Task 37, has to offer. Each part has a reader of its own. */
export class WindSystem {
  private readonly root: YamlNode;

  constructor(readonly file: string) {
    this.root = withKnownKeys(YamlNode.of(file));
    if (this.root.find('wind_farm')?.isList) throw this.root.get('wind_farm').error('expected one farm, found a list');
    if (!this.has('layout') && !this.has('site'))
      throw this.root.error('expected a windIO system, with a "site" and a "wind_farm"');
  }

  has(part: 'wind' | 'site' | 'exclusions' | 'turbine' | 'layout'): boolean {
    const { root } = this;
    if (part === 'site') return boundariesIn(root) !== undefined;
    if (part === 'exclusions') return exclusionsIn(root).length > 0;
    if (part === 'layout') return layoutsIn(root) !== undefined;
    return isIea37Layout(root) || root.find(...PATHS[part]) !== undefined;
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
    const stated = model?.find('name');
    const name = WAKE_NAMES.find((each) => SPELLINGS[each].test(String(stated?.value)));
    if (stated && chosen && chosen !== name)
      return { notes: [`its wake model is ${quote(String(stated.value))}, but --wake counts`] };
    const advice = 'is not available; choose our jensen or gaussian with --wake';
    if (stated && !name) throw stated.error(`the wake model ${quote(String(stated.value))} ${advice}`);
    // Turbulence counts only through k_b.
    const counts = (path: string): boolean =>
      path.startsWith('turbulence_model')
        ? Boolean(model?.find('wake_expansion_coefficient.k_b')?.value)
        : !NO_SETTING.test(path);
    const settings = analysis ? settingsIn(analysis) : [];
    const lacking = settings.filter(([path, { value }]) => value !== OUR_SETTINGS[path] && counts(path));
    if (lacking.length > 0 && !chosen) throw lacking[0][1].error(`${JSON.stringify(lacking[0][1].value)} ${advice}`);
    const notes = lacking.map(([path]) => `its ${path} is not used, as --wake counts`);
    if (name === 'gaussian') notes.push('Bastankhah2014 is computed in the simplified form of IEA Wind Task 37');
    return { name, growth: chosenGrowth ?? (model && this.growthOf(model)), notes };
  }

  private growthOf(model: YamlNode): number | undefined {
    const expansion = model.find('wake_expansion_coefficient', 'k');
    if (!expansion || expansion.keys().length === 0) return expansion?.realistic('wake growth');
    const error = (cause: string): Error => expansion.error(`${cause}; give the growth with --wake-growth`);
    const perTurbulence = expansion.only('k_a k_b free_stream_ti').find('k_b')?.amount() ?? 0;
    const turbulence =
      perTurbulence && this.root.find('site.energy_resource.wind_resource.turbulence_intensity.data')?.value;
    if (typeof turbulence !== 'number') throw error('k_b needs one turbulence intensity for the whole site');
    const growth = (expansion.find('k_a')?.amount() ?? DEFAULT_EXPANSION) + perTurbulence * turbulence;
    return realistic('wake growth', growth, (cause) =>
      error(`by windIO's k_a + k_b · TI, ${cause}. Some programs swap the two`),
    );
  }
}

/** Every value under a node, by its dotted path. */
function settingsIn(node: YamlNode, path: readonly string[] = []): [string, YamlNode][] {
  if (typeof node.value !== 'object' || node.isList) return node.exists ? [[path.join('.'), node]] : [];
  return node.entries().flatMap(([key, child]) => settingsIn(child, [...path, key]));
}
