// Sums over neighbours in WebAssembly, whose inner loop is kept to loads and additions.
import { mul, type Division, type PlanBuilder, type Region, type Tensor } from '../../engine';
import twin from './sparse.as?wasm';

/** Beyond the cache, gathering a scale for each entry costs as much as the sums themselves. */
const MOST_SCALES_GATHERED = 2 ** 18;

export interface Sums {
  /** The regions of the pattern's tensors. */
  structure: readonly Region[];
  values: Region;
  /** Whether all the values are known to be 1. */
  isUnweighted?: boolean;
  x: Region;
  width: number;
  heads?: number;
  sums: Region;
  sourceScale?: Region;
}

export function isAllOnes({ node: { op } }: Tensor): boolean {
  if (op.form.kind !== 'constant') return op.form.kind === 'literal' && op.form.value === 1;
  const { data } = op.form;
  for (let i = 0; i < data.length; i++) if (data[i] !== 1) return false;
  return true;
}

export function byEntry(width: number, strides: Division['strides']): Division {
  return { along: 'count', strides, cost: 8 + 3 * width };
}

/** The same sums, with the scale of their sources taken into x or into the values. */
function unscaled(plan: PlanBuilder, given: Sums): Sums {
  const { structure, values, isUnweighted, x, width, sourceScale } = given;
  if (!sourceScale) return given;
  const product = (operands: Tensor[]): Tensor[] => [mul(operands[0], operands[1])];
  const scalesX = isUnweighted || values.size > MOST_SCALES_GATHERED;
  const result = plan.allocate(scalesX ? x.size : values.size);
  if (scalesX) {
    plan.lowerFromOps(
      product,
      [
        [sourceScale.size, 1],
        [sourceScale.size, width],
      ],
      [sourceScale, x],
      [result],
    );
    return { ...given, x: result };
  }
  const scales = plan.allocate(values.size);
  plan.launch({
    threads: scales.size,
    twin: [twin, 'reorder'],
    division: byEntry(1, { order: 1, result: 1 }),
    args: { values: sourceScale, order: structure[1], result: scales, count: scales.size, width: 1 },
  });
  plan.lowerFromOps(product, [[values.size], [values.size]], [values, scales], [result]);
  return { ...given, values: result };
}

export function launchWasmSums(plan: PlanBuilder, given: Sums): void {
  const { structure, values, isUnweighted, x, width, heads = 1, sums } = unscaled(plan, given);
  const [rowStart, column] = structure;
  const rows = rowStart.size - 1;
  const division = {
    along: 'rows',
    strides: { rowStart: 1, sums: width },
    cost: (2 + column.size / rows) * (16 + 2 * width),
  };
  const launch = (name: string, args: Record<string, Region | number>): void =>
    plan.launch({ threads: sums.size, twin: [twin, name], division, args });
  if (heads > 1) launch('headProducts', { rowStart, column, values, x, rows, width, heads, sums });
  else if (isUnweighted) launch('neighbourSums', { rowStart, column, x, rows, width, sums });
  else launch('sparseProduct', { rowStart, column, values, x, rows, width, sums });
}
