// The pattern of L. A supernode is a run of columns with the same rows below them. Its panel holds those columns by
// rows: first the square on the diagonal, and then the rows below.

import { addWork, Entries, Floats, Ints, listOf, resetMemory } from '../memory';
import { findPivots, heightOf, nextMerged, parentOf, pivotCount, pivots, widthOf } from './ordering';

/** A wider supernode is split, as the work within a panel is slower than that between panels. */
export const MAX_WIDTH: i32 = 32;
const ROWS_PER_ZERO: i32 = 16;
/** An index of the panels must fit 32 bits as an address. */
const MAX_PANEL_ENTRIES: f64 = 2e8;

export let size: i32 = 0;
/** Both triangles, without the diagonal. Repeated entries add. */
export let matrix = changetype<Entries>(0);
export let diagonal = changetype<Floats>(0);
/** The right-hand side of a solve, and then its solution. */
export let vector = changetype<Floats>(0);
export let order = changetype<Ints>(0);
/** From here on, rows and columns are places in the order of elimination. */
export let placeOf = changetype<Ints>(0);
export let supernodes: i32 = 0;
export let supernodeOf = changetype<Ints>(0);
/** Where each supernode begins: among the columns, in `rows`, and in the panels. */
export let firstColumn = changetype<Ints>(0);
export let firstRow = changetype<Ints>(0);
export let firstValue = changetype<Ints>(0);
/** The rows below each supernode, in rising order. */
export let rows = changetype<Ints>(0);
/** For each entry of the matrix, where it lies in the panels, or −1 above the diagonal. */
export let slotOf = changetype<Ints>(0);

/** The caller then fills the matrix, and calls `analyse`. */
export function create(lines: i32, entries: i32): void {
  resetMemory();
  size = lines;
  matrix = Entries.of(size, entries);
  diagonal = listOf<f64>(size);
  vector = listOf<f64>(size);
}

/** Returns the multiplications of one factorisation, or −1 if they would be more than `maxWork`. */
export function findPattern(maxWork: f64): f64 {
  if (!findPivots(matrix, size, maxWork)) return -1;
  findSupernodes(arrange());
  const counts = listOf<i32>(supernodes);
  walkRows(counts, false);
  let values: f64 = 0;
  let work: f64 = 0;
  for (let node = 0; node < supernodes; node++) {
    const width = firstColumn[node + 1] - firstColumn[node];
    const below = <f64>counts[node];
    values += (<f64>width + below) * <f64>strideOf(width);
    work += (<f64>width * below * (below + <f64>width)) / 2;
    if (values > MAX_PANEL_ENTRIES) return -1;
    firstValue[node + 1] = <i32>values;
    firstRow[node + 1] = firstRow[node] + counts[node];
    counts[node] = firstRow[node];
  }
  rows = listOf<i32>(firstRow[supernodes]);
  walkRows(counts, true);
  findSlots();
  addWork(10 * (matrix.start[size] + firstRow[supernodes]));
  return work;
}

/** The length of a panel's row. It is a whole number of vectors, unless there is only one column. */
export function strideOf(width: i32): i32 {
  return width === 1 ? 1 : (width + 1) & ~1;
}

/** Notes the row of the supernode's panel in which each of its rows lies. */
export function numberRows(node: i32, local: Ints): void {
  let next = 0;
  for (let column = firstColumn[node], end = firstColumn[node + 1]; column < end; column++) local[column] = next++;
  for (let at = firstRow[node], end = firstRow[node + 1]; at < end; at++) local[rows[at]] = next++;
}

/**
 * Puts the lines in a postorder of the pivots' tree, so that each part of the matrix is finished while it is in the cache.
 * Returns a mark at each place whose column has other rows below it than the one before.
 */
function arrange(): Ints {
  const sizeOfTree = listOf<i32>(size);
  for (let k = 0; k < pivotCount; k++) {
    const pivot = pivots[k];
    sizeOfTree[pivot] += widthOf[pivot];
    if (parentOf[pivot] >= 0) sizeOfTree[parentOf[pivot]] += sizeOfTree[pivot];
  }
  order = listOf<i32>(size);
  const startsGroup = listOf<i32>(size);
  const endOfChildren = listOf<i32>(size);
  let endOfRoots = size;
  for (let k = pivotCount - 1; k >= 0; k--) {
    const pivot = pivots[k];
    const parent = parentOf[pivot];
    const end = parent < 0 ? endOfRoots : endOfChildren[parent];
    if (parent < 0) endOfRoots -= sizeOfTree[pivot];
    else endOfChildren[parent] -= sizeOfTree[pivot];
    const first = end - widthOf[pivot];
    for (let place = first, line = pivot; place < end; place++, line = nextMerged[line]) order[place] = line;
    endOfChildren[pivot] = first;
    startsGroup[first] = 1;
    if (parent >= 0 && order[end] === parent && isAlike(pivot, parent)) startsGroup[end] = 0;
  }
  return startsGroup;
}

/** Whether a column has so nearly the rows of its parent that it is quicker in the same panel, zeros and all. */
function isAlike(pivot: i32, parent: i32): bool {
  const zeros = widthOf[parent] + heightOf[parent] - heightOf[pivot];
  return zeros === 0 ? heightOf[pivot] > 2 : ROWS_PER_ZERO * zeros <= heightOf[pivot];
}

function findSupernodes(startsGroup: Ints): void {
  placeOf = listOf<i32>(size);
  supernodeOf = listOf<i32>(size);
  firstColumn = listOf<i32>(size + 1);
  supernodes = 0;
  for (let place = 0; place < size; place++) {
    if (startsGroup[place] || place - firstColumn[supernodes - 1] === MAX_WIDTH) firstColumn[supernodes++] = place;
    placeOf[order[place]] = place;
    supernodeOf[place] = supernodes - 1;
  }
  firstColumn[supernodes] = size;
  firstRow = listOf<i32>(supernodes + 1);
  firstValue = listOf<i32>(supernodes + 1);
}

/** A row of L has entries along the paths of the elimination tree from those of the matrix. It counts or lists them. */
function walkRows(next: Ints, isListing: bool): void {
  const parent = listOf<i32>(supernodes);
  const seenIn = listOf<i32>(supernodes);
  for (let row = 1; row < size; row++) {
    const own = supernodeOf[row];
    for (let entry = matrix.start[order[row]], end = matrix.start[order[row] + 1]; entry < end; entry++) {
      let node = supernodeOf[placeOf[matrix.index[entry]]];
      for (; node < own && seenIn[node] !== row; node = parent[node]) {
        if (parent[node] === 0) parent[node] = own;
        if (isListing) rows[next[node]] = row;
        seenIn[node] = row;
        next[node] += 1;
      }
    }
  }
}

function findSlots(): void {
  const local = listOf<i32>(size);
  slotOf = listOf<i32>(matrix.start[size]);
  for (let node = 0; node < supernodes; node++) {
    const first = firstColumn[node];
    const stride = strideOf(firstColumn[node + 1] - first);
    numberRows(node, local);
    for (let column = first; column < firstColumn[node + 1]; column++) {
      for (let entry = matrix.start[order[column]], end = matrix.start[order[column] + 1]; entry < end; entry++) {
        const row = placeOf[matrix.index[entry]];
        slotOf[entry] = row > column ? firstValue[node] + local[row] * stride + column - first : -1;
      }
    }
  }
}
