// Prefix sums, weighted draws, and picking rows. Picks are whole numbers held as floats.
import prefixShader from '../../../shaders/dense/prefix-sum.wgsl?raw';
import resampleShader from '../../../shaders/dense/resample.wgsl?raw';
import totalsShader from '../../../shaders/dense/run-totals.wgsl?raw';
import sumIntoShader from '../../../shaders/dense/sum-into.wgsl?raw';
import takeShader from '../../../shaders/dense/take.wgsl?raw';
import {
  less,
  max,
  minimum,
  mul,
  pullback,
  reshape,
  sizeOf,
  slice,
  sub,
  sum,
  trace,
  zeros,
  type KernelContext,
  type OnnxRule,
  type PlanBuilder,
  type Region,
  type Tensor,
} from '../../engine';
import { arange, asColumns, asRows, sideOf } from './matrices';
import twin from './selection.as?wasm';

const SPAN = 64;

function lowerPrefixSum(plan: PlanBuilder, x: Region, result: Region, count: number, reverse: number): void {
  const rows = count && x.size / count;
  if (plan.target.name === 'wasm') {
    plan.launch({ threads: rows, twin: [twin, 'prefixSum'], args: { x, result, rows, count, reverse } });
    return;
  }
  const runs = Math.ceil(count / SPAN);
  const args = { x, count, span: SPAN, runs, reverse };
  const before = plan.allocate(rows * runs);
  if (runs > 1) {
    const totals = plan.allocate(rows * runs);
    plan.launch({ shader: totalsShader, threads: totals.size, args: { ...args, totals } });
    lowerPrefixSum(plan, totals, before, runs, 0);
  }
  plan.launch({ shader: prefixShader, threads: rows * runs, args: { ...args, result, before } });
}

/** Running totals along the last axis. */
export function prefixSum(x: Tensor, { reverse = false } = {}): Tensor {
  const lower = ({ plan, inputs, outputs }: KernelContext): void =>
    lowerPrefixSum(plan, inputs[0], outputs[0], sideOf(x), Number(reverse));
  const gradient = pullback((g) => [prefixSum(g, { reverse: !reverse })]);
  const onnx: OnnxRule = (graph, [given]) =>
    graph.node('CumSum', [given, graph.reshape(graph.integers([x.shape.length - 1]), [])], {
      reverse: Number(reverse),
    });
  return trace({ name: 'prefixSum', form: { kind: 'kernel', lower }, gradient, onnx }, [x], x.shape);
}

/** A pick is the number of running totals that do not pass its position, but no later than the last item with weight. */
const resampleByCounting: OnnxRule = (_, [weights, cumulative, positions]) => {
  const count = sideOf(weights);
  const targets = mul(positions, slice(cumulative, count - 1, count, -1));
  const passed = sub(count, sum(less(asColumns(targets), asRows(cumulative)), -1));
  return minimum(passed, max(mul(less(0, weights), arange(count)), -1, { keepAxis: true }));
};

/**
 * Inverts the distribution of `weights` [..., items] at `positions` [..., draws] in [0, 1].
 * The weights need not sum to 1, and an item of weight 0 is never picked.
 */
export function resample(weighted: Tensor, at: Tensor): Tensor {
  const lower = ({ plan, inputs: [weights, cumulative, positions], outputs: [picks] }: KernelContext): void =>
    plan.launch({
      shader: resampleShader,
      threads: picks.size,
      twin: [twin, 'resample'],
      args: {
        weights,
        cumulative,
        positions,
        picks,
        size: picks.size,
        count: sideOf(weighted),
        draws: sideOf(at),
      },
    });
  return trace(
    { name: 'resample', form: { kind: 'kernel', lower }, onnx: resampleByCounting },
    [weighted, prefixSum(weighted), at],
    at.shape,
  );
}

function pickingKernel(
  shader: string,
  name: string,
  rows: number,
  width: number,
): (context: KernelContext) => void {
  return ({ plan, inputs: [x, picks], outputs: [result] }) =>
    plan.launch({
      shader,
      threads: result.size,
      twin: [twin, name],
      args: { x, picks, result, count: picks.size, rows, width },
    });
}

/** x[picks] along the first axis. */
export function take(x: Tensor, picks: Tensor): Tensor {
  const [rows, ...rest] = x.shape;
  const lower = pickingKernel(takeShader, 'take', rows, sizeOf(rest));
  const gradient = pullback((g, inputs) => [sumInto(g, inputs[1], rows)]);
  const onnx: OnnxRule = (graph, [table, at]) =>
    graph.node('Gather', [table, graph.asIndices(minimum(at, rows - 1))]);
  return trace(
    { name: 'take', form: { kind: 'kernel', lower }, gradient, onnx },
    [x, picks],
    [...picks.shape, ...rest],
  );
}

/** The adjoint of `take`: row i is the sum of the rows of x whose pick is i. */
export function sumInto(x: Tensor, picks: Tensor, rows: number): Tensor {
  const rest = x.shape.slice(picks.shape.length);
  const lower = pickingKernel(sumIntoShader, 'sumInto', rows, sizeOf(rest));
  const gradient = pullback((g, inputs) => [take(g, inputs[1])]);
  const onnx: OnnxRule = (graph, [values, at]) =>
    graph.scatter(zeros([rows, ...rest]), graph.asIndices(at), reshape(values, [at.size, ...rest]), 'add');
  return trace(
    { name: 'sumInto', form: { kind: 'kernel', lower }, gradient, onnx },
    [x, picks],
    [rows, ...rest],
  );
}
