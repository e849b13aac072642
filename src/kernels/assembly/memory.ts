// Arrays without bounds checks, from a bump allocator that is reset for each new problem.

/** Roughly the number of entries read so far: a deterministic measure of time. */
export let work: f64 = 0;

let next: usize = 0;

export function addWork(amount: f64): void {
  work += amount;
}

export function resetMemory(): void {
  next = (__heap_base + 63) & ~63;
  work = 0;
}

/** Zeroed, and a whole number of vectors long. */
export function allocate(bytes: i32): usize {
  const address = next;
  next += (<usize>bytes + 31) & ~15;
  const missing = <i32>(next >>> 16) + 1 - memory.size();
  if (missing > 0 && memory.grow(max(missing, memory.size() >> 1)) < 0) unreachable();
  memory.fill(address, 0, next - address);
  return address;
}

@unmanaged
@final
export class List<T> {
  @inline
  @operator('[]')
  get(at: i32): T {
    return load<T>(changetype<usize>(this) + ((<usize>at) << alignof<T>()));
  }

  @inline
  @operator('[]=')
  set(at: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((<usize>at) << alignof<T>()), value);
  }

  /** `value` must be 0, or −1 for integers, as it is written byte by byte. */
  fill(value: i32, length: i32): void {
    memory.fill(changetype<usize>(this), <u8>value, sizeof<T>() * length);
  }
}

export type Floats = List<f64>;
export type Ints = List<i32>;

export function listOf<T>(length: i32): List<T> {
  return changetype<List<T>>(allocate(<i32>sizeof<T>() * length));
}

/** A growable list of indices with values. As a sparse matrix, its line k runs from start[k] to start[k + 1]. */
@unmanaged
@final
export class Entries {
  start: Ints = changetype<Ints>(0);
  index: Ints = changetype<Ints>(0);
  value: Floats = changetype<Floats>(0);
  length: i32 = 0;
  capacity: i32 = 0;

  static of(lines: i32, capacity: i32): Entries {
    const entries = changetype<Entries>(allocate(offsetof<Entries>()));
    entries.start = listOf<i32>(lines + 1);
    entries.reserve(capacity);
    return entries;
  }

  /** Makes room for `count` more entries, which may move `index` and `value`. */
  reserve(count: i32): void {
    if (this.length + count <= this.capacity) return;
    this.capacity = max(this.length + count, 2 * this.capacity);
    const index = listOf<i32>(this.capacity);
    const value = listOf<f64>(this.capacity);
    memory.copy(changetype<usize>(index), changetype<usize>(this.index), 4 * this.length);
    memory.copy(changetype<usize>(value), changetype<usize>(this.value), 8 * this.length);
    this.index = index;
    this.value = value;
  }

  /** The room must have been reserved. */
  @inline
  add(index: i32, value: f64): void {
    this.index[this.length] = index;
    this.value[this.length] = value;
    this.length++;
  }
}

/** An unordered set of indices below a limit. */
@unmanaged
@final
export class IndexSet {
  members: Ints = changetype<Ints>(0);
  isMember: Ints = changetype<Ints>(0);
  size: i32 = 0;

  static of(limit: i32): IndexSet {
    const set = changetype<IndexSet>(allocate(offsetof<IndexSet>()));
    set.members = listOf<i32>(limit);
    set.isMember = listOf<i32>(limit);
    return set;
  }

  add(member: i32): void {
    if (this.isMember[member]) return;
    this.isMember[member] = 1;
    this.members[this.size] = member;
    this.size++;
  }

  /** Removes and returns the member at this place. The last member moves there. */
  removeAt(place: i32): i32 {
    const member = this.members[place];
    this.size--;
    this.members[place] = this.members[this.size];
    this.isMember[member] = 0;
    return member;
  }
}
