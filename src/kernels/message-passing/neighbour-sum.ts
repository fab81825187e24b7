import { showShape, type PlanBuilder, type Region, type Tensor } from '../../engine';
import type { SparsePattern } from './pattern';
import twin from './sparse.as?wasm';

/** The number of columns of x, which must have a row for each column of the matrix. */
export function widthOf(pattern: SparsePattern, x: Tensor): number {
  if (x.shape.length === 2 && x.shape[0] === pattern.columns) return x.shape[1];
  throw new Error(
    `Cannot multiply sparse ${showShape([pattern.rows, pattern.columns])} by ${showShape(x.shape)}`,
  );
}

interface NeighbourSum {
  /** A shader that finishes each sum, and the name of its twin. */
  kernel: [shader: string, twin: string];
  /** The regions of the pattern's tensors. */
  structure: readonly Region[];
  values: Region;
  x: Region;
  width: number;
  heads?: number;
  sums: Region;
  sourceScale?: Region;
  more?: Record<string, Region>;
}

/** Launches a kernel that sums over neighbours. How a GPU shares out the rows is up to engine/webgpu/variants.ts. */
export function launchNeighbourSum(
  plan: PlanBuilder,
  { kernel, structure, values, x, width, heads = 1, sums, sourceScale, more }: NeighbourSum,
): void {
  const [rowStart, column, segmentStart, segmentRow, rowOrder] = structure;
  const scaling = { sourceScale: sourceScale ?? 0, isScaled: sourceScale ? 1 : 0 };
  const shape = { rows: rowStart.size - 1, width };
  // A twin takes its arguments in this order.
  const args = { rowStart, column, values, x, ...shape, sums, ...scaling, ...more };
  if (plan.target.name === 'wasm') {
    const byHead = { rowStart, column, values, x, ...shape, heads, sums };
    plan.launch({ threads: sums.size, twin: [twin, kernel[1]], args: heads > 1 ? byHead : args });
    return;
  }
  plan.launch({
    shader: kernel[0],
    threads: sums.size,
    args: { ...args, heads, segmentStart, segmentRow, rowOrder },
  });
}
