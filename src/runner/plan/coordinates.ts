import type { Labels, Scalar } from '../stage.js';

/** A task's position along one dimension: which item it is about, or which value of a swept option it has. */
export interface Coordinate {
  /** The stage that brought the item in or sweeps the option. */
  readonly stage: string;
  /** The swept option; none for an item. */
  readonly option?: string;
  readonly value: Scalar;
  readonly labels: Labels;
}

/** By dimension, from upstream to downstream. */
export type Coordinates = ReadonlyMap<string, Coordinate>;

export function itemCoordinates(stage: string, name: string, labels: Labels): Coordinates {
  return new Map([['item', { stage, value: name, labels }]]);
}

export function sweptCoordinates(stage: string, swept: Labels): Coordinates {
  return new Map(
    Object.entries(swept).map(([option, value]) => [
      `${stage}/${option}`,
      { stage, option, value, labels: { [option]: value } },
    ]),
  );
}

export function merged(...all: readonly Coordinates[]): Coordinates {
  const whole = new Map<string, Coordinate>();
  for (const coordinates of all) coordinates.forEach((coordinate, dimension) => whole.set(dimension, coordinate));
  return whole;
}

/** Equal for two tasks that agree along these dimensions. */
export function positionAlong(coordinates: Coordinates, dimensions: readonly string[]): string {
  return JSON.stringify(
    dimensions.map((dimension) => [dimension, coordinates.get(dimension)?.stage, coordinates.get(dimension)?.value]),
  );
}

export function agree(one: Coordinates, other: Coordinates): boolean {
  return [...one].every(([dimension, { stage, value }]) => {
    const theirs = other.get(dimension);
    return !theirs || (theirs.stage === stage && theirs.value === value);
  });
}

/** Where two stages sweep options of one name, the nearer keeps the name. */
export function labelsOf(coordinates: Coordinates): Labels {
  const labels: Record<string, Scalar> = {};
  const add = (name: string, value: Scalar): void => {
    if (Object.hasOwn(labels, name)) add(`upstream-${name}`, labels[name]);
    labels[name] = value;
  };
  for (const coordinate of coordinates.values()) {
    for (const name in coordinate.labels) add(name, coordinate.labels[name]);
  }
  return labels;
}

export function describeCoordinates(coordinates: Coordinates): string {
  return [...coordinates.values()].map(({ option, value }) => (option ? `${option}=${value}` : value)).join(',');
}
