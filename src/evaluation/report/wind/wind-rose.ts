import type { Point } from '../../../wind/area.js';
import type { Climate } from '../../../wind/climate.js';
import { shareBelow } from '../../../wind/weibull.js';
import { element, label } from '../markup.js';

const BANDS = [
  { below: 6, colour: '#c6dbef', name: '< 6' },
  { below: 10, colour: '#6baed6', name: '6–10' },
  { below: 14, colour: '#2171b5', name: '10–14' },
  { below: Infinity, colour: '#08306b', name: '> 14 m/s' },
];

/** Petals point to where the wind comes from. It takes about 50 pixels more above and below. */
export function windRose({ sectors }: Climate, centre: Point, radius: number): string {
  const ringStep =
    [0.01, 0.02, 0.05, 0.1, 0.25].find((step) => sectors.every(({ frequency }) => frequency <= 4 * step)) ?? 0.25;
  const rings = Math.ceil(Math.max(...sectors.map(({ frequency }) => frequency)) / ringStep);
  const at = (degrees: number, share: number): Point => {
    const angle = (degrees * Math.PI) / 180;
    const length = (radius * share) / (rings * ringStep);
    return { x: centre.x + length * Math.sin(angle), y: centre.y - length * Math.cos(angle) };
  };
  const halfWidth = Math.min(20, 160 / sectors.length);
  const petals = BANDS.toReversed().flatMap(({ below, colour }) =>
    sectors.map((sector) => {
      const share = sector.frequency * shareBelow(sector, below);
      const corners = [centre, ...[-1, 0, 1].map((side) => at(sector.direction + side * halfWidth, share))];
      const points = corners.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ');
      return element('polygon', { points, fill: colour });
    }),
  );
  const quiet = sectors.reduce((least, sector) => (sector.frequency < least.frequency ? sector : least)).direction;
  const ring = { cx: centre.x, cy: centre.y, fill: 'none', stroke: '#d5d5d5' };
  const grid = Array.from({ length: rings }, (_, k) => element('circle', { ...ring, r: (radius * (k + 1)) / rings }));
  const outerLabel = label(`${Math.round(100 * rings * ringStep)}%`, {
    ...at(quiet, 0.85 * rings * ringStep),
    'font-size': 10,
    'text-anchor': 'middle',
    fill: '#555',
  });
  const legend = BANDS.flatMap(({ colour, name }, band) => {
    const x = centre.x - 70 + 70 * (band % 2);
    const y = centre.y + radius + 14 + 16 * (band >> 1);
    return [
      element('rect', { x, y, width: 10, height: 10, fill: colour }),
      label(name, { x: x + 14, y: y + 9, 'font-size': 11 }),
    ];
  });
  const north = label('N', { x: centre.x, y: centre.y - radius - 5, 'text-anchor': 'middle' });
  return [...grid, ...petals, outerLabel, north, ...legend].join('');
}
