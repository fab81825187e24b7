import { indices, type Tensor } from '../../engine';

/** The most entries that one GPU thread walks; SEGMENT in neighbour-sum.wgsl. */
export const SEGMENT = 32;
const WINDOW = 512;

/** The owner of each item, given where each owner's items start. */
function ownersOf(starts: Uint32Array): Uint32Array {
  const owners = new Uint32Array(starts[starts.length - 1]);
  for (let i = 0; i + 1 < starts.length; i++) owners.fill(i, starts[i], starts[i + 1]);
  return owners;
}

/** Sorted within windows, so that neighbouring threads have like work and every part of the list has its share. */
function byLength(rowStart: Uint32Array): Uint32Array {
  const order = new Uint32Array(rowStart.length - 1);
  for (let i = 0; i < order.length; i++)
    order[i] = Math.min(rowStart[i + 1] - rowStart[i], 2 ** 20) * WINDOW + (i % WINDOW);
  for (let first = 0; first < order.length; first += WINDOW) order.subarray(first, first + WINDOW).sort();
  for (let i = 0; i < order.length; i++) order[i] = i - (i % WINDOW) + (order[i] % WINDOW);
  return order;
}

/**
 * What a GPU needs to share rows out evenly. Of the segments of each row beyond its first: where a row's own
 * start, and the row of each. Then the rows in the order in which to take them whole.
 */
export function segmentsOf(
  rowStart: Uint32Array,
): [segmentStart: Uint32Array, segmentRow: Uint32Array, rowOrder: Uint32Array] {
  const segmentStart = new Uint32Array(rowStart.length);
  for (let i = 0; i + 1 < rowStart.length; i++) {
    const afterFirst = Math.max(0, Math.ceil((rowStart[i + 1] - rowStart[i]) / SEGMENT) - 1);
    segmentStart[i + 1] = segmentStart[i] + afterFirst;
  }
  return [segmentStart, ownersOf(segmentStart), byLength(rowStart)];
}

/** Where the entries of a sparse matrix lie, in compressed rows. */
export class SparsePattern {
  readonly rows: number;
  readonly columns: number;
  readonly rowStart: Uint32Array;
  readonly column: Uint32Array;
  /** What the product kernels read: rowStart, column, segmentStart, segmentRow, rowOrder. */
  readonly tensors: readonly Tensor[];
  private entryRows: Uint32Array | undefined;
  private flipped: { pattern: SparsePattern; order: Tensor } | undefined;

  constructor(rowStart: Uint32Array, column: Uint32Array, columns: number) {
    this.rows = rowStart.length - 1;
    this.columns = columns;
    this.rowStart = rowStart;
    this.column = column;
    this.tensors = [rowStart, column, ...segmentsOf(rowStart)].map(indices);
  }

  /** The row of each entry. */
  get row(): Uint32Array {
    this.entryRows ??= ownersOf(this.rowStart);
    return this.entryRows;
  }

  /** The transposed pattern, and for each of its entries the place of that entry here. */
  get transposed(): { pattern: SparsePattern; order: Tensor } {
    if (this.flipped) return this.flipped;
    const rowStart = new Uint32Array(this.columns + 1);
    for (const j of this.column) rowStart[j + 1]++;
    for (let j = 0; j < this.columns; j++) rowStart[j + 1] += rowStart[j];
    const next = rowStart.slice();
    const places = this.column.map((j) => next[j]++);
    const order = new Uint32Array(places.length);
    places.forEach((place, entry) => (order[place] = entry));
    const pattern = new SparsePattern(
      rowStart,
      order.map((entry) => this.row[entry]),
      this.rows,
    );
    pattern.flipped = { pattern: this, order: indices(places) };
    this.flipped = { pattern, order: indices(order) };
    return this.flipped;
  }
}

export interface SparseMatrix {
  pattern: SparsePattern;
  /** [entries], or [entries, heads] for several matrices on one pattern. Gradients reach them. */
  values: Tensor;
}
