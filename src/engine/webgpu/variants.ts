// An op launches a kernel by naming one shader. For some, the tuning decides which shaders do that work.
import workgroupReduce from '../../../shaders/common/reduce-workgroup.wgsl?raw';
import reduce from '../../../shaders/common/reduce.wgsl?raw';
import matmulTiles from '../../../shaders/dense/matmul-tiles.wgsl?raw';
import matmul from '../../../shaders/dense/matmul.wgsl?raw';
import storeTile from '../../../shaders/dense/store-tile.wgsl?raw';
import balancedRows from '../../../shaders/message-passing/balanced-rows.wgsl?raw';
import dgmrfLayer from '../../../shaders/message-passing/dgmrf-layer.wgsl?raw';
import neighbourSum from '../../../shaders/message-passing/neighbour-sum.wgsl?raw';
import rowSegments from '../../../shaders/message-passing/row-segments.wgsl?raw';
import rowStrips from '../../../shaders/message-passing/row-strips.wgsl?raw';
import sparseProduct from '../../../shaders/message-passing/sparse-product.wgsl?raw';
import type { Launch, Region } from '../plan/plan';
import type { Tuning } from './tuning';

export type ShaderLaunch = Launch & { shader: string };
type Expansion = (launch: ShaderLaunch, tuning: Tuning) => ShaderLaunch[];

/** The side of the block in matmul-tiles.wgsl. A product less than half as wide or high would leave most lanes idle. */
const BLOCK = 32;
const WIDEST_STRIP = 16;
/** The most terms that one thread adds in a row, which keeps float32 sums accurate. */
const LONGEST_RUN = 256;
const SHORTEST_RUN = 32;
const WORKGROUP_RUN = { shortest: 128, longest: 8192, widestRow: 16 };

function scratch(size: number): Region {
  return { slot: { dtype: 'float', bytesPerElement: 4, size, persistent: false }, offset: 0, size };
}

function numbersOf({ args }: Launch): Record<string, number> {
  return args as Record<string, number>;
}

const product: Expansion = (launch, tuning) => {
  const { batch, rows, columns } = numbersOf(launch);
  if (tuning.matmul === 'registers' || Math.min(rows, columns) < BLOCK / 2)
    return [{ ...launch, shader: matmul + storeTile }];
  const threads = batch * Math.ceil(rows / BLOCK) * Math.ceil(columns / BLOCK);
  return [{ ...launch, shader: matmulTiles + storeTile, threads }];
};

function reduction(launch: ShaderLaunch, tuning: Tuning, shortestRun = SHORTEST_RUN): ShaderLaunch[] {
  const { count, inner } = numbersOf(launch);
  const byWorkgroup =
    tuning.reduction === 'workgroup' && count >= WORKGROUP_RUN.shortest && inner <= WORKGROUP_RUN.widestRow;
  const shader = byWorkgroup ? workgroupReduce : reduce;
  const run = Math.min(Math.max(shortestRun, Math.ceil(Math.sqrt(count))), LONGEST_RUN);
  const parts = Math.ceil(count / (byWorkgroup ? WORKGROUP_RUN.longest : run));
  if (parts === 1) return [{ ...launch, shader }];
  const partial = scratch(launch.threads * parts);
  return [
    { shader, threads: partial.size, args: { ...launch.args, result: partial, parts } },
    ...reduction({ ...launch, args: { ...launch.args, x: partial, count: parts } }, tuning, LONGEST_RUN),
  ];
}

function stripsOf(columns: number): string {
  const unrolled = rowStrips.replaceAll(/^.*\$.*\n/gm, (line) =>
    Array.from({ length: columns }, (_, k) => line.replaceAll('$', String(k))).join(''),
  );
  return `const STRIP = ${columns}u;\n${unrolled}`;
}

const overNeighbours: Expansion = (launch, tuning) => {
  const { rows, width, heads } = numbersOf(launch);
  if (tuning.sparse === 'strips') {
    const strips = Math.ceil(width / heads / WIDEST_STRIP);
    const shader = launch.shader + stripsOf(Math.ceil(width / heads / strips));
    return [{ shader, threads: rows * heads * strips, args: { ...launch.args, partials: 0 } }];
  }
  const partials = scratch((launch.args.segmentRow as Region).size * width);
  const args = { ...launch.args, partials };
  return [
    { shader: rowSegments + neighbourSum, threads: partials.size, args },
    { shader: launch.shader + balancedRows + neighbourSum, threads: launch.threads, args },
  ].filter(({ threads }) => threads > 0);
};

const EXPANSIONS = new Map<string, Expansion>([
  [matmul, product],
  [reduce, reduction],
  [sparseProduct, overNeighbours],
  [dgmrfLayer, overNeighbours],
]);

export function variantOf({ shader, ...rest }: Launch, tuning: Tuning): ShaderLaunch[] {
  if (shader === undefined) throw new Error('A kernel has no shader');
  const launch = { ...rest, shader };
  return EXPANSIONS.get(shader)?.(launch, tuning) ?? [launch];
}
