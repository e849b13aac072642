import { byKey } from '../../../base/group.js';
import { isWithSettings } from '../../metrics/attempts.js';
import type { Evaluation } from '../../metrics/evaluation.js';

export interface Stroke {
  readonly colour: string;
  readonly dashes: string;
}

/** How each series is drawn, by its name. */
export type Palette = ReadonlyMap<string, Stroke>;

/** These methods have one colour in every report. */
const OWN_COLOURS: ReadonlyMap<string, string> = new Map([
  ['stepwise', '#1f5fbf'],
  ['wce', '#e69f00'],
  ['cl+wce', '#d62728'],
  ['relax-search', '#2ca02c'],
  ['degree', '#8a4fd6'],
  ['surco', '#0f8b8d'],
  ['cl', '#e377c2'],
  ['rens', '#8c564b'],
  ['stepwise-degree', '#56b4e9'],
  ['undercover', '#a3a316'],
  ['solver', '#8a8a8a'],
  ['search', '#111111'],
]);
const SPARE_COLOURS = ['#f2671f', '#a0115f', '#2b2b8f'];
const DASHES = ['none', '7 3', '2 3', '9 3 2 3'];
/** The share of white in the last setting of a method. */
const MAX_WHITE_SHARE = 0.55;

/**
 * A colour for each method, and a shade of it with dashes for each of its settings.
 * Users' methods take the colours that are left.
 */
export function paletteOf(series: readonly { readonly name: string; readonly method: string }[]): Palette {
  const methods = byKey(series, ({ method }) => method);
  const unused = [...OWN_COLOURS].filter(([method]) => !methods.has(method)).map(([, colour]) => colour);
  const free = [...SPARE_COLOURS.slice(0, 1), ...unused, ...SPARE_COLOURS.slice(1)];
  const others = [...methods.keys()].filter((method) => !OWN_COLOURS.has(method)).sort();
  const palette = new Map<string, Stroke>();
  for (const [method, own] of methods) {
    const place = Math.max(0, others.indexOf(method));
    const colour = OWN_COLOURS.get(method) ?? free[place % free.length];
    const dashesAt = (k: number): string => DASHES[(Math.floor(place / free.length) + k) % DASHES.length];
    const names = [...new Set(own.map(({ name }) => name))];
    palette.set(method, { colour, dashes: dashesAt(0) });
    names.forEach((name, k) =>
      palette.set(name, { colour: paler(colour, (MAX_WHITE_SHARE * k) / names.length), dashes: dashesAt(k) }),
    );
  }
  return palette;
}

/** The palette of every method and setting in an evaluation's tables. */
export function methodPalette({ runs, sweep }: Pick<Evaluation, 'runs' | 'sweep'>): Palette {
  const swept = [...new Set(sweep.map(({ method }) => method))].sort((a, b) => b.length - a.length);
  const names = [...new Set(runs.map(({ method }) => method))].sort();
  const methodOf = (name: string): string => swept.find((method) => isWithSettings(name, method)) ?? name;
  return paletteOf(names.map((name) => ({ name, method: methodOf(name) })));
}

export function strokeOf(palette: Palette, name: string): Stroke {
  return palette.get(name) ?? { colour: SPARE_COLOURS[0], dashes: DASHES[0] };
}

function paler(colour: string, share: number): string {
  const mixed = (level: number): number => Math.round(level + share * (255 - level));
  return colour.replace(/\w\w/g, (pair) => Buffer.of(mixed(parseInt(pair, 16))).toString('hex'));
}
