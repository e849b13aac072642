import type { YamlNode } from './yaml-node.js';

// The YAML files of IEA Wind Task 37's case studies, which came before windIO. A layout names its turbine and its wind.

const LISTS = {
  turbine: ['wind_plant.properties.turbine.items', 'wind_plant.properties.layout.items'],
  wind: ['wind_resource', 'wind_resource_selection'].map((key) => `plant_energy.properties.${key}.properties.items`),
};

export function isIea37Layout(root: YamlNode): boolean {
  return root.get('definitions', 'position').exists;
}

/** The definitions of the file that a layout names, or else this file's own. */
export function iea37Definitions(root: YamlNode, part: keyof typeof LISTS): YamlNode {
  const definitions = root.get('definitions');
  if (!isIea37Layout(root)) return definitions;
  const names = definitions
    .find(...LISTS[part])
    ?.items()
    .map((item) => item.get('$ref'));
  const name = names?.find(({ value }) => typeof value === 'string' && /^[^#]/.test(value));
  if (!name) throw definitions.error(`the layout names no file of its ${part}`);
  return name.open().get('definitions');
}
