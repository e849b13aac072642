import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readWind } from '../../../src/wind/formats/records/record-file.js';
import { readLayout } from '../../../src/wind/formats/sites/layout-file.js';
import { readSite } from '../../../src/wind/formats/sites/site-file.js';
import { WindSystem } from '../../../src/wind/formats/system-file.js';
import { folderWith } from '../../support/environment.js';
import { SYSTEM } from '../../support/wind.js';

const [PLANT, SITE, WIND, FARM] = ['system/plant.yaml', 'site/site.yaml', 'site/wind/resource.yaml', 'farm/farm.yaml'];

/** Reads every part of the system after one change, and gives its wake model. */
function read(name, from, to, { wake, shear } = {}) {
  const files = { ...SYSTEM, [WIND]: `${SYSTEM[WIND]}  turbulence_intensity: { data: 0.1, dims: [] }\n` };
  expect(files[name]).toMatch(from);
  const file = join(folderWith({ ...files, [name]: files[name].replace(from, to) }), PLANT);
  readWind([file], { hubHeight: 95, shear });
  readSite([file], [], { diameter: 110 });
  readLayout(file, { diameter: 110 });
  return new WindSystem(file).wake(wake);
}

const inWind = (line) => [WIND, 'wind_resource:\n', `wind_resource:\n  ${line}\n`];
const inAnalysis = (line) => [PLANT, 'analysis:\n', `analysis:\n    ${line}\n`];

describe('a windIO system', () => {
  test.each([
    [PLANT, 'k_a: 0.07', 'k_a: 0.35, k_b: 0.004', /a wake growth of 0\.3504 is outside.* --wake-growth/],
    [PLANT, 'k_a: 0.07', 'k_a: 0, k_b: 0.05', /a wake growth of 0\.005 is outside/],
    [PLANT, 'k_a: 0.07', 'k: 0.07', /wake_expansion_coefficient\.k: this key is unknown/],
    [PLANT, 'optimisation', 'optimization', /Did you mean "optimisation"/],
    [PLANT, 'minimum_spacing', 'min_spacing', /min_spacing: this key is unknown/],
    [PLANT, 'name: Jensen', 'name: Jensen, use_effective_ws: true', /use_effective_ws: true is not available/],
    [...inAnalysis('superposition_model: { ws_superposition: Linear }'), /"Linear" is not available/],
    [...inAnalysis('blockage_model: { name: Rathmann }'), /"Rathmann" is not available/],
    [...inAnalysis('losses: 0.1'), /losses: 0\.1 is not available/],
    [SITE, 'exclusions', 'exclusion', /site\.yaml:\d+:.*Did you mean "exclusions"/],
    [SITE, 'y: [0, 0, 1500, 1500]', 'y: [0, 0, 1500, 1500], units: ft', /units: this key is unknown/],
    [FARM, 'turbines:', '  - coordinates: { x: [9], y: [9] }\nturbines:', /its 2 layouts may be farms or alternatives/],
    [FARM, ' }', ', z: [0, 0, 0, 0, 80] }', /for a flat site/],
    [...inWind('density: { data: 1.1, dims: [] }'), /for a value of 1\.225/],
    [...inWind('operating: { data: [1, 1, 0, 1, 1], dims: [wind_turbine] }'), /remove "operating"/],
    [...inWind('ref_height: 10'), /ref_height: this key is unknown/],
    [...inWind('reference_height: 10\n  height: 100'), /"reference_height" is 10 m/],
    [...inWind('reference_height: 10\n  z0: { data: 0.3, dims: [] }'), /give its exponent with --shear/],
    [...inWind('shear: { alpha: 7, h_ref: 10 }'), /a shear exponent of 7 is outside/],
    [WIND, 'name: Wind', 'reference_height: 10', /reference_height: this key is unknown/],
    [WIND, '0.2, 0.5]', '0.2, 0.3]', /add up to 0\.8/],
    [WIND, '[0, 90, 180, 270]', '[0, 1.57, 3.14, 4.71]', /radians/],
    [WIND, '[8, 8, 9, 10],', '[8, 8, 9, 10], attrs: { units: knots },', /attrs: this key is unknown/],
  ])('is refused, case %#', (name, from, to, message) => expect(() => read(name, from, to)).toThrow(message));

  test.each([
    [PLANT, 'k_a: 0.07', 'k_a: 0.04, k_b: 0.3', {}],
    [...inAnalysis('deflection_model: { name: Jimenez }\n    superposition_model: { ws_superposition: Squared }'), {}],
    [...inAnalysis('turbulence_model: { name: STF2017 }'), {}],
    [...inAnalysis('blockage_model: { name: Rathmann }'), { wake: 'jensen' }],
    [...inWind('density: { data: 1.22, dims: [] }\n  description: A note'), {}],
    [...inWind('reference_height: 10\n  z0: { data: 0.3, dims: [] }'), { shear: 0.2 }],
  ])('is read, case %#', (name, from, to, flags) => {
    expect(read(name, from, to, flags)).toMatchObject({ name: 'jensen', growth: expect.closeTo(0.07, 9) });
  });
});
