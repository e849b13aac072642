import { isIea37Layout } from './iea37.js';
import type { YamlNode } from './yaml-node.js';

/** The keys that a system and its parts may have. */
const KEYS = {
  site: 'boundaries exclusions energy_resource bathymetry elevation roads',
  wind_farm: 'layouts turbines turbine_types electrical_substations electrical_collection_array foundations O_&_M',
  'optimisation.constraints': 'minimum_spacing area_constraints',
  'optimisation.constraints.area_constraints': 'parcels exclusion_zones',
  optimisation: 'design_variables method constraints initial_design final_design',
  attributes: 'flow_model analysis analyses model_outputs_specification outputs net_AEP gross_AEP',
};
const SYSTEM_KEYS = 'site wind_farm attributes optimisation simulation_output scada_data';

/** Refuses a key of a windIO system, site or farm that its schema does not have. */
export function withKnownKeys(root: YamlNode): YamlNode {
  if (isIea37Layout(root)) return root;
  if (root.find('site', 'wind_farm')) root.only(SYSTEM_KEYS);
  else if (root.find('layouts')) root.only(KEYS.wind_farm);
  else if (root.find('boundaries.polygons', 'boundaries.circle')) root.only(KEYS.site);
  for (const [path, keys] of Object.entries(KEYS)) root.find(path)?.only(keys);
  return root;
}
