/** Interns the names in a text. They are looked up by position, so a repeated name allocates no string. */
export class NameTable {
  private readonly names: string[] = [];
  private readonly hashes: number[] = [];
  /** Open addressing; each slot holds a name's number plus 1. */
  private slots = new Int32Array(1024);
  /** A random multiplier, so that no file can be crafted to make the hashes collide. */
  private readonly factor = (Math.random() * 2 ** 32) | 0x10001;

  constructor(private readonly text: string) {}

  /** A name that is new gets the next number. */
  numberOf(start: number, end: number): number {
    const known = this.find(start, end);
    if (known >= 0) return known;
    this.names.push(this.text.slice(start, end));
    this.hashes.push(this.hashOf(start, end));
    if (4 * this.names.length <= this.slots.length) this.enter(this.names.length - 1);
    else {
      this.slots = new Int32Array(4 * this.slots.length);
      this.names.forEach((_, number) => this.enter(number));
    }
    return this.names.length - 1;
  }

  /** −1 for a name that is new. */
  find(start: number, end: number): number {
    const { slots, hashes, names } = this;
    const hash = this.hashOf(start, end);
    for (let slot = hash & (slots.length - 1); slots[slot] > 0; slot = (slot + 1) & (slots.length - 1)) {
      const number = slots[slot] - 1;
      if (hashes[number] === hash && this.standsAt(names[number], start, end)) return number;
    }
    return -1;
  }

  private hashOf(start: number, end: number): number {
    const { text, factor } = this;
    let hash = 0;
    for (let at = start; at < end; at++) {
      hash = Math.imul(hash ^ text.charCodeAt(at), factor);
      hash ^= hash >>> 15;
    }
    return hash >> 2;
  }

  private standsAt(name: string, start: number, end: number): boolean {
    if (name.length !== end - start) return false;
    for (let k = 0; k < name.length; k++) if (name.charCodeAt(k) !== this.text.charCodeAt(start + k)) return false;
    return true;
  }

  private enter(number: number): void {
    const { slots } = this;
    let slot = this.hashes[number] & (slots.length - 1);
    while (slots[slot] > 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = number + 1;
  }
}
