// Approximate minimum degree (Amestoy, Davis and Duff 1996), on a quotient graph: an eliminated line stands for the
// clique of its neighbours, whose edges are never written out.
// A long list is brought up to date only now and then, as a linking row would otherwise be read at every pivot. That is
// possible because each dead entry of a list points to the line or clique that has taken its place.

import { addWork, Entries, Ints, listOf } from '../memory';

/** A list up to this length is always brought up to date. */
const SHORT_LIST: i32 = 12;
/** What each pivot that reaches a longer list pays towards reading it. */
const CREDIT_PER_PIVOT: i32 = 16;

/** The pivots in the order of elimination. Each goes together with the lines of its ring in `nextMerged`. */
export let pivots = changetype<Ints>(0);
export let pivotCount: i32 = 0;
export let nextMerged = changetype<Ints>(0);
/** For each pivot: the lines that go with it, the later ones that they are joined to, and the pivot that absorbed it or −1. */
export let widthOf = changetype<Ints>(0);
export let heightOf = changetype<Ints>(0);
export let parentOf = changetype<Ints>(0);

let size: i32 = 0;
let ordered: i32 = 0;
/** Each line's neighbours and cliques, from its `start` to its `end`. A new clique always replaces one of them. */
let links = changetype<Ints>(0);
let start = changetype<Ints>(0);
let end = changetype<Ints>(0);
/** The members of all cliques. A pivot's own `start` and `end` then point here. */
let pool = changetype<Ints>(0);
let poolLength: i32 = 0;
let poolCapacity: i32 = 0;
/** How many lines with the same neighbours a line stands for. It is 0 for a clique, and for a line that was merged. */
let weight = changetype<Ints>(0);
/** What has absorbed a line or a clique, or −1. */
let successor = changetype<Ints>(0);
/** Doubly linked lists of the lines of each degree. */
let degree = changetype<Ints>(0);
let firstOfDegree = changetype<Ints>(0);
let after = changetype<Ints>(0);
let before = changetype<Ints>(0);
let leastDegree: i32 = 0;
/** The last pivot that reached a line or clique, and the weight of a clique's members outside that pivot's clique. */
let reachedBy = changetype<Ints>(0);
let outside = changetype<Ints>(0);
let seenIn = changetype<Ints>(0);
let pass: i32 = 0;
/** What a list has been paid since it was last read, and what that reading cost. */
let credit = changetype<Ints>(0);
let cost = changetype<Ints>(0);
/** The lines that this pivot has brought up to date, in chains by the hash of their lists. */
let firstOfHash = changetype<Ints>(0);
let hashOf = changetype<Ints>(0);

/** False once it is clear that a factorisation would take more than `maxWork`. */
export function findPivots(matrix: Entries, lines: i32, maxWork: f64): bool {
  createGraph(matrix, lines);
  let work: f64 = 0;
  while (ordered < size) {
    while (firstOfDegree[leastDegree] < 0) leastDegree++;
    const pivot = firstOfDegree[leastDegree];
    eliminate(pivot);
    const width = <f64>widthOf[pivot];
    const height = <f64>heightOf[pivot];
    work += (width * (height * (height + width) + (width * width) / 3)) / 2;
    if (work > maxWork) return false;
  }
  return true;
}

function createGraph(matrix: Entries, lines: i32): void {
  size = lines;
  const entries = matrix.start[size];
  pivots = listOf<i32>(size);
  widthOf = listOf<i32>(size);
  heightOf = listOf<i32>(size);
  parentOf = unset(size);
  links = listOf<i32>(entries);
  memory.copy(changetype<usize>(links), changetype<usize>(matrix.index), 4 * entries);
  start = listOf<i32>(size);
  end = listOf<i32>(size);
  poolCapacity = 4 * size;
  pool = listOf<i32>(poolCapacity);
  weight = listOf<i32>(size);
  successor = unset(size);
  nextMerged = listOf<i32>(size);
  degree = listOf<i32>(size);
  firstOfDegree = unset(size + 1);
  after = listOf<i32>(size);
  before = listOf<i32>(size);
  reachedBy = unset(size);
  outside = listOf<i32>(size);
  seenIn = listOf<i32>(size);
  credit = listOf<i32>(size);
  cost = listOf<i32>(size);
  firstOfHash = unset(size);
  hashOf = listOf<i32>(size);
  pivotCount = 0;
  ordered = 0;
  poolLength = 0;
  leastDegree = 0;
  pass = 0;
  for (let line = size - 1; line >= 0; line--) {
    start[line] = matrix.start[line];
    end[line] = matrix.start[line + 1];
    weight[line] = 1;
    nextMerged[line] = line;
    cost[line] = end[line] - start[line];
    link(line, min(size, cost[line]));
  }
}

function unset(length: i32): Ints {
  const list = listOf<i32>(length);
  list.fill(-1, length);
  return list;
}

function eliminate(pivot: i32): void {
  unlink(pivot);
  let total = gather(pivot);
  const first = start[pivot];
  const last = end[pivot];
  for (let at = first; at < last; at++) {
    const member = pool[at];
    const wasStale = credit[member] > 0;
    unlink(member);
    hashOf[member] = -1;
    credit[member] += CREDIT_PER_PIVOT + ((last - first) >> 2);
    if (end[member] - start[member] > SHORT_LIST && credit[member] < cost[member]) continue;
    const further = refresh(member, pivot);
    degree[member] = wasStale ? further : min(degree[member], further);
    if (further > 0) continue;
    total -= weight[member];
    merge(member, pivot);
  }
  pivots[pivotCount++] = pivot;
  widthOf[pivot] = weight[pivot];
  heightOf[pivot] = total;
  ordered += weight[pivot];
  weight[pivot] = 0;
  for (let at = first; at < last; at++) if (hashOf[pool[at]] >= 0) mergeAlike(hashOf[pool[at]]);
  let kept = first;
  for (let at = first; at < last; at++) {
    const member = pool[at];
    if (weight[member] === 0) continue;
    pool[kept++] = member;
    const within = total - weight[member];
    const estimate = credit[member] > 0 ? max(degree[member], within) : degree[member] + within;
    link(member, min(estimate, size - ordered - weight[member]));
  }
  end[pivot] = kept;
  poolLength = kept;
  addWork(40 + 40 * (last - first));
}

/** Makes the pivot the clique of its neighbours, which absorbs the cliques that it was in. Returns their weight. */
function gather(pivot: i32): i32 {
  reserve(size - ordered);
  const first = poolLength;
  let total = 0;
  reachedBy[pivot] = pivot;
  for (let at = start[pivot]; at < end[pivot]; at++) {
    const other = rootOf(links[at]);
    if (weight[other] > 0) total += reach(other, pivot);
    else {
      for (let place = start[other]; place < end[other]; place++) total += reach(pool[place], pivot);
      absorb(other, pivot);
    }
  }
  start[pivot] = first;
  end[pivot] = poolLength;
  return total;
}

function reach(line: i32, pivot: i32): i32 {
  if (weight[line] === 0 || reachedBy[line] === pivot) return 0;
  reachedBy[line] = pivot;
  pool[poolLength++] = line;
  return weight[line];
}

/** Drops what the pivot's clique covers from the member's list. Returns the weight of its other neighbours, or more. */
function refresh(member: i32, pivot: i32): i32 {
  let kept = start[member];
  let further = 0;
  let read = end[member] - kept;
  let hash: u32 = 0;
  seenIn[pivot] = ++pass;
  for (let at = kept, last = end[member]; at < last; at++) {
    const other = rootOf(links[at]);
    if (seenIn[other] === pass) continue;
    seenIn[other] = pass;
    if (weight[other] === 0 && reachedBy[other] !== pivot) read += measureOutside(other, pivot);
    const more = weight[other] === 0 ? outside[other] : reachedBy[other] === pivot ? 0 : weight[other];
    if (more === 0) continue;
    links[kept++] = other;
    further = min(size, further + more);
    hash += other;
  }
  links[kept] = pivot;
  end[member] = kept + 1;
  credit[member] = 0;
  cost[member] = read;
  addWork(4 * read);
  if (further === 0) return 0;
  // The line is in no list of degrees for now, so its link there is free for the chain.
  const bucket = <i32>(hash % <u32>size);
  hashOf[member] = bucket;
  after[member] = firstOfHash[bucket];
  firstOfHash[bucket] = member;
  return further;
}

/** A clique with no member outside the pivot's is absorbed. Returns the entries read. */
function measureOutside(clique: i32, pivot: i32): i32 {
  let sum = 0;
  let kept = start[clique];
  for (let at = kept, last = end[clique]; at < last; at++) {
    const line = pool[at];
    pool[kept] = line;
    kept += <i32>(weight[line] > 0);
    sum += select<i32>(0, weight[line], reachedBy[line] === pivot);
  }
  end[clique] = kept;
  reachedBy[clique] = pivot;
  outside[clique] = sum;
  if (sum === 0) absorb(clique, pivot);
  return kept - start[clique];
}

/** Merges the lines of one chain that have the same neighbours. */
function mergeAlike(bucket: i32): void {
  for (let line = firstOfHash[bucket]; line >= 0 && after[line] >= 0; line = after[line]) {
    if (weight[line] === 0) continue;
    pass++;
    for (let at = start[line]; at < end[line]; at++) seenIn[links[at]] = pass;
    for (let other = after[line]; other >= 0; other = after[other]) {
      if (weight[other] === 0 || end[other] - start[other] !== end[line] - start[line]) continue;
      let at = start[other];
      while (at < end[other] && seenIn[links[at]] === pass) at++;
      if (at === end[other]) merge(other, line);
    }
  }
  firstOfHash[bucket] = -1;
}

function absorb(clique: i32, pivot: i32): void {
  successor[clique] = pivot;
  parentOf[clique] = pivot;
}

function merge(line: i32, into: i32): void {
  const next = nextMerged[into];
  nextMerged[into] = nextMerged[line];
  nextMerged[line] = next;
  weight[into] += weight[line];
  weight[line] = 0;
  successor[line] = into;
}

function rootOf(entry: i32): i32 {
  let root = entry;
  while (successor[root] >= 0) root = successor[root];
  for (let dead = entry; dead !== root;) {
    const next = successor[dead];
    successor[dead] = root;
    dead = next;
  }
  return root;
}

function reserve(count: i32): void {
  if (poolLength + count <= poolCapacity) return;
  poolCapacity = 2 * (poolLength + count);
  const larger = listOf<i32>(poolCapacity);
  memory.copy(changetype<usize>(larger), changetype<usize>(pool), 4 * poolLength);
  pool = larger;
}

function link(line: i32, count: i32): void {
  degree[line] = count;
  after[line] = firstOfDegree[count];
  before[line] = -1;
  if (after[line] >= 0) before[after[line]] = line;
  firstOfDegree[count] = line;
  leastDegree = min(leastDegree, count);
}

function unlink(line: i32): void {
  if (after[line] >= 0) before[after[line]] = before[line];
  if (before[line] >= 0) after[before[line]] = after[line];
  else firstOfDegree[degree[line]] = after[line];
}
