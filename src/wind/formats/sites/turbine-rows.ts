import { few } from '../../../base/few.js';
import { quote } from '../../../base/input-error.js';
import { bareTitle, TOTAL } from '../cells.js';
import type { Feature } from './drawing.js';

// A list of a farm's positions often has more in it than turbines.

const LABEL_TITLE =
  /^$|(id|name|label|tag|type|kind|class|category|role|asset|structure|feature|object|item|description|turbine|wtg|no|nr|layer|folder|model)$/;
const OTHER_TITLE =
  /substation|oss|osp|cable|string|connect|feed|upstream|parent|comment|note|remark|farm|project|site|owner|foundation/;
const TYPE_TITLE = /(type|kind|class|category|role|asset|structure|feature|object|layer)$/;
const DIFFERENCE_TITLE =
  /^(turbine|wtg|t)?_?(type|model|status|hubheight|hh|(rotor)?diameter|rd|rating|ratedpower|capacity)m?$/;
const TURBINE = /^((wind)?turbines?|wtgs?|wt|wec|wea)$/;
const NO_TURBINE =
  /substation|transformer|converter|metmast|mettower|metstation|meteo|lidar|sodar|umspannwerk|^(mast|buoy|platform|oss|osp|ohvs|sub|poi|met)[a-z]?$/;

export function isTotal(cells: readonly string[]): boolean {
  return cells.some((cell) => TOTAL.test(cell) || /^(totals?|sum)\b/i.test(cell));
}

/** The features that are turbines, and what became of the others. */
export function turbinesAmong(features: readonly Feature[]): { turbines: Feature[]; notes: string[] } {
  const titles = [...new Set(features.flatMap(({ labels }) => Object.keys(labels)))];
  const labelling = titles.filter((title) => LABEL_TITLE.test(bareTitle(title)) && !OTHER_TITLE.test(bareTitle(title)));
  const word = ({ labels }: Feature, title: string): string =>
    (labels[title] ?? '').toLowerCase().replace(/[^a-z]/g, '');
  const typing = labelling.filter(
    (title) => TYPE_TITLE.test(bareTitle(title)) && features.some((each) => TURBINE.test(word(each, title))),
  );
  const telling = labelling.filter((title) => !features.every((each) => NO_TURBINE.test(word(each, title))));
  const otherThing = (feature: Feature): string | undefined => {
    if (typing.some((title) => /turbine|wtg/.test(word(feature, title)) || TURBINE.test(word(feature, title))))
      return undefined;
    const title =
      typing.find((each) => word(feature, each)) ?? telling.find((each) => NO_TURBINE.test(word(feature, each)));
    return title === undefined ? undefined : feature.labels[title];
  };
  const isTurbine = (feature: Feature, k: number): boolean =>
    feature.points.length > 0 && otherThing(feature) === undefined && !isBlankTotal(features, k);
  const turbines = features.filter(isTurbine);
  const left = features.filter((feature, k) => !isTurbine(feature, k));
  const described = left.map((feature) => {
    const label = otherThing(feature) ?? Object.values(feature.labels).find(Boolean);
    return label === undefined ? feature.place : `${feature.place} (${quote(label)})`;
  });
  const notes = left.length > 0 ? [`left out as no turbine: ${few(described)}`] : [];
  for (const title of titles.filter((each) => DIFFERENCE_TITLE.test(bareTitle(each)) && !typing.includes(each))) {
    const values = [...new Set(turbines.map(({ labels }) => quote(labels[title] ?? '')))];
    if (values.length > 1) notes.push(`${quote(title)} differs (${few(values)}), but all count as the same turbine`);
  }
  return { turbines, notes };
}

/** A last line that lacks the name which the others have, and holds their sum or their mean. */
function isBlankTotal(features: readonly Feature[], k: number): boolean {
  if (k < 2 || k < features.length - 1) return false;
  const others = features.slice(0, k);
  const {
    labels,
    points: [last],
  } = features[k];
  if (!Object.keys(labels).some((title) => !labels[title] && others.every((each) => each.labels[title]))) return false;
  const [x, y] = (['x', 'y'] as const).map((axis) =>
    others.reduce((sum, { points }) => sum + (points[0]?.[axis] ?? 0), 0),
  );
  return [1, k].some(
    (parts) => Math.hypot(x / parts - last.x, y / parts - last.y) <= 1e-5 * Math.hypot(last.x, last.y),
  );
}
