import { errorAt, quote } from '../../../base/input-error.js';
import { bareTitle } from '../sheet.js';
import type { Feature } from './drawing.js';

// A file of a site or a farm may hold more than parcels or turbines. Only these words give a feature another role.

const NAME_TITLE = /^(name|title|label|turbine|wtg|f?id)(id|name|no|number)?$/;
const AREA_TITLE = /^(parcel|polygon|poly|zone|area|lot|plot|block|site)(id|name|no|number)?$/;
const KIND_TITLE =
  /^(turbine|wtg|zone|area|feature|asset)?(type|kind|class|category|role|use|layer|layout|scenario|status|model|folder\d*)$/;
const DESCRIPTION_TITLE = /descr|comment|note|remark/i;
/** H and D are the names of foxes, and t_hh and t_rd those of the US Wind Turbine Database. */
export const SIZE_TITLES = { hubHeight: /^(hubheight|t?hh)m?$|^h$/, diameter: /^((rotor)?diameter|t?rd)m?$|^d$/ };
const MAKE_TITLE = /^(turbine|wtg|t)?(type|model|status|height|rating|ratedpower|cap|capacity)(m|mw|kw)?$/;
/** Columns of indices, in which 0 and 1 do not mean no and yes. */
const NUMBER_TITLE = /^$|(id|index|no|nr|number|unnamed:0)$|^(i|row|col|column|string|cable|group|cluster|z)$/;
const YES = /^(true|t|yes|y|1)$/i;
const NO = /^(false|f|no|n|0)$/i;

const EXCLUSION =
  /^((is ?)?(exclusion|exclude|excluded|no ?go|no ?build|keep ?out|restricted|forbidden|prohibited|obstacle|hole)s?|(?!no|without|outside)\w+ exclusion)( ?(zone|area)s?)?( ?\d+| \w)?$/;
const NO_TURBINE =
  /^((offshore |onshore )?(substation|transformer)s?( \w+)?|(met ?)?masts?|met ?towers?|oss|osp|lidar|buoy)( ?\d+| \w)?$/;

/** For each role: the labels that say so, those that hint at another one, and what the user can do about these. */
const ROLES = {
  parcel: {
    plain: /^(|(parcel|lease|site|phase|boundar(y|ie))s?( area| boundary)?s?( ?\d+| \w)?)$/,
    hint: /exclu(?!sive)|no ?(go|build)\b|keep ?out|avoid|restrict|forbid|prohibit|obstacle|buffer|setback/,
    advice: 'Give each the type "parcel" or "exclusion", or move what is to stay free to a file for --exclude',
  },
  turbine: {
    plain: /^(|(wind ?)?(turbine|wtg|wt|phase)s?( ?\d+)?)$/,
    hint: /substation|transformer|converter|platform|meteo|\b(oss|osp|sub|met|mast|lidar|total|sum)(\b|\d)/,
    advice: 'All must be one kind of turbine; give each the type "turbine" or "substation", or remove what is none',
  },
};

/** A turbine may be listed with its area, which says nothing of its own role. */
export function isLabelTitle(title: string, role: keyof typeof ROLES = 'parcel'): boolean {
  const bare = bareTitle(title);
  return NAME_TITLE.test(bare) || KIND_TITLE.test(bare) || (role === 'parcel' && AREA_TITLE.test(bare));
}

/** By its format, by a label such as "Exclusion 2" or "No-go: wreck", or by a property such as `exclusion: true`. */
export function isExclusion(feature: Feature): boolean {
  const says = ([title, value]: [string, string]): boolean =>
    YES.test(value) ? isMark(title) : !DESCRIPTION_TITLE.test(title) && isMark(value);
  return feature.isExclusion ?? Object.entries(feature.labels).some(says);
}

export function isTurbine(feature: Feature): boolean {
  const labels = Object.entries(feature.labels).filter(([title]) => isLabelTitle(title, 'turbine'));
  const isOther = labels.some(([, value]) => NO_TURBINE.test(wordsOf(value)));
  return feature.points.length > 0 && (!isOther || hasType(feature, 'turbine'));
}

/** Refuses features of one role that differ in their kind, or whose labels hint at another role. */
export function assertAlike(features: readonly Feature[], role: keyof typeof ROLES, file: string): void {
  const { plain, hint, advice } = ROLES[role];
  // A type settles what other labels leave open, but not whether turbines are of one make.
  const untyped = features.filter((feature) => feature.isExclusion === undefined && !hasType(feature, role));
  for (const title of new Set(features.flatMap(({ labels }) => Object.keys(labels)))) {
    // Descriptions are often filled-in forms, so a hint that all of them have tells nothing.
    const isProse = DESCRIPTION_TITLE.test(title);
    const valueOf = ({ labels }: Feature): string => {
      const words = wordsOf(labels[title] ?? '');
      return isProse ? (words.match(new RegExp(hint, 'g')) ?? []).join(' ') : words;
    };
    const kinds = new Set(features.map((feature) => valueOf(feature).replace(plain, '')));
    const bare = bareTitle(title);
    const isMake = role === 'turbine' && [MAKE_TITLE, ...Object.values(SIZE_TITLES)].some((name) => name.test(bare));
    const isSwitch =
      [...kinds].every((value) => !value || YES.test(value) || NO.test(value)) &&
      !(isLabelTitle(title) || NUMBER_TITLE.test(bare) || isMark(title));
    const isKind = isMake || isSwitch || KIND_TITLE.test(bare);
    const isTelling = role === 'parcel' || isLabelTitle(title, role) || isProse;
    const isOdd = (value: string): boolean => (isKind ? !plain.test(value) : isTelling && hint.test(value));
    const odd = kinds.size > 1 && (isMake ? features : untyped).findLast((feature) => isOdd(valueOf(feature)));
    if (!odd) continue;
    const cause = `${titleOf(odd)} differs from the others, as its ${quote(title)} is ${quote(odd.labels[title])}`;
    throw errorAt({ file }, `${cause}. ${advice}.`);
  }
}

export function nameOf({ labels }: Feature): string | undefined {
  const titles = Object.keys(labels).filter(
    (title) => labels[title] && isLabelTitle(title) && !KIND_TITLE.test(bareTitle(title)),
  );
  const title = titles.find((each) => /name/i.test(each)) ?? titles.at(0);
  return title && labels[title];
}

export function titleOf(feature: Feature): string {
  const name = nameOf(feature);
  return name ? `${feature.place} (${quote(name)})` : feature.place;
}

function isMark(text: string): boolean {
  return text.split(/[:(]| - /).some((part) => EXCLUSION.test(wordsOf(part)));
}

function hasType({ labels }: Feature, role: keyof typeof ROLES): boolean {
  const type = Object.keys(labels).find((title) => bareTitle(title) === 'type' && labels[title]);
  return type !== undefined && ROLES[role].plain.test(wordsOf(labels[type]));
}

function wordsOf(label: string): string {
  return (label.toLowerCase().match(/[^\s_#)-]+/g) ?? []).join(' ');
}
