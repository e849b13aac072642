/** An option or an input that would have no effect, given the other options. */
export interface Unread {
  /** An entry of a map is written as in a matrix: `parameters.Threads`. */
  readonly name: string;
  readonly isInput?: boolean;
  /** A clause, such as `the loss "wce" has no contrastive term`. */
  readonly cause: string;
  /** The options that decide it. */
  readonly by: readonly string[];
  /** Whether it may stand, so long as it labels nothing. Every input may. */
  readonly isHarmless?: boolean;
}

/** One for each of the names. */
export function unread(names: readonly string[], cause: string, ...by: string[]): Unread[] {
  return names.map((name) => ({ name, cause, by }));
}

export function unreadInput(name: string, cause: string): Unread {
  return { name, cause, by: [], isInput: true };
}

/** Lets each of them stand, so long as it labels nothing. */
export function harmless(faults: readonly Unread[]): Unread[] {
  return faults.map((fault) => ({ ...fault, isHarmless: true }));
}

/** Whether a name is that of the option, or of one of its entries. */
export function isWithin(name: string, option: string): boolean {
  return name === option || name.startsWith(`${option}.`);
}

export function describeUnread({ name, isInput, cause }: Unread): string {
  return `${cause}, so the ${isInput ? 'input' : 'option'} "${name}" would be ignored`;
}
