import { showShape, type PlanBuilder, type Region, type Tensor } from '../../engine';
import type { SparsePattern } from './pattern';
import { launchWasmSums, type Sums } from './wasm-sums';

/** The number of columns of x, which must have a row for each column of the matrix. */
export function widthOf(pattern: SparsePattern, x: Tensor): number {
  if (x.shape.length === 2 && x.shape[0] === pattern.columns) return x.shape[1];
  throw new Error(
    `Cannot multiply sparse ${showShape([pattern.rows, pattern.columns])} by ${showShape(x.shape)}`,
  );
}

interface NeighbourSum extends Sums {
  /** It finishes each sum on a GPU, with `more` among its parameters. */
  shader: string;
  more?: Record<string, Region>;
}

/** Launches a kernel that sums over neighbours. How a GPU shares out the rows is up to engine/webgpu/variants.ts. */
export function launchNeighbourSum(plan: PlanBuilder, given: NeighbourSum): void {
  if (plan.target.name === 'wasm') return launchWasmSums(plan, given);
  const { shader, structure, values, x, width, heads = 1, sums, sourceScale, more } = given;
  const [rowStart, column, segmentStart, segmentRow, rowOrder] = structure;
  const scaling = { sourceScale: sourceScale ?? 0, isScaled: sourceScale ? 1 : 0 };
  const shape = { rows: rowStart.size - 1, width, heads };
  const order = { segmentStart, segmentRow, rowOrder };
  plan.launch({
    shader,
    threads: sums.size,
    args: { rowStart, column, values, x, ...shape, sums, ...scaling, ...more, ...order },
  });
}
