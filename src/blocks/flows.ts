// Invertible maps over columns [dimensions, N]. Slopes are stored as logarithms, so training keeps them invertible.
import {
  add,
  concat,
  div,
  exp,
  full,
  log,
  maximum,
  minimum,
  mul,
  neg,
  pullback,
  slice,
  sqrt,
  square,
  sub,
  tanh,
  trace,
  zeros,
  type HostRandom,
  type Lanes,
  type Tensor,
} from '../engine';
import { applyNetwork, newNetwork, type Layer } from './network';

/** Each is [dimensions, 1]. */
export type Warp = { a: Tensor; logB: Tensor; c: Tensor; logD: Tensor };
export type Coupling = { logScale: Layer[]; shift: Layer[] };

/** A coupling layer moves one half of the dimensions, as a function of the other. */
export type FlowLayer =
  { sal: Warp } | { tanh: Warp } | { movesSecondHalf: Coupling } | { movesFirstHalf: Coupling };

/** Stacked sinh would overflow float32 at the outer nodes of a quadrature. */
const LARGEST_SINH_ARGUMENT = 15;

function asinhFormula<V>(m: Lanes<V>, x: V): V {
  const size = m.log(m.add(m.abs(x), m.sqrt(m.add(m.mul(x, x), 1))));
  return m.select(m.less(x, 0), m.neg(size), size);
}

/** It has its own derivative, since that of sign(x) log(|x| + √(x² + 1)) is lost at 0. */
function asinh(x: Tensor): Tensor {
  const gradient = pullback((g, [input]) => [div(g, sqrt(add(square(input), 1)))]);
  return trace({ name: 'asinh', form: { kind: 'lanewise', formula: asinhFormula }, gradient }, [x], x.shape);
}

function sinh(x: Tensor): Tensor {
  const grown = exp(maximum(minimum(x, LARGEST_SINH_ARGUMENT), -LARGEST_SINH_ARGUMENT));
  return mul(sub(grown, div(1, grown)), 0.5);
}

function couple(
  layer: Exclude<FlowLayer, { sal: Warp } | { tanh: Warp }>,
  x: Tensor,
  move: (part: Tensor, logScale: Tensor, shift: Tensor) => Tensor,
): Tensor {
  const [dimensions] = x.shape;
  const [first, second] = [slice(x, 0, dimensions >> 1), slice(x, dimensions >> 1, dimensions)];
  const moved = ({ logScale, shift }: Coupling, part: Tensor, kept: Tensor): Tensor =>
    move(part, applyNetwork(logScale, kept), applyNetwork(shift, kept));
  return concat(
    'movesSecondHalf' in layer
      ? [first, moved(layer.movesSecondHalf, second, first)]
      : [moved(layer.movesFirstHalf, first, second), second],
  );
}

/** SAL: d sinh(b asinh x − a) + c. Tanh: a + b tanh((x − c) / d). Coupling: x_B exp s(x_A) + r(x_A). */
function forward(x: Tensor, layer: FlowLayer): Tensor {
  if ('sal' in layer) {
    const { a, logB, c, logD } = layer.sal;
    return add(mul(exp(logD), sinh(sub(mul(exp(logB), asinh(x)), a))), c);
  }
  if ('tanh' in layer) {
    const { a, logB, c, logD } = layer.tanh;
    return add(a, mul(exp(logB), tanh(mul(sub(x, c), exp(neg(logD))))));
  }
  return couple(layer, x, (part, logScale, shift) => add(mul(part, exp(logScale)), shift));
}

function backward(y: Tensor, layer: FlowLayer): Tensor {
  if ('sal' in layer) {
    const { a, logB, c, logD } = layer.sal;
    return sinh(div(add(asinh(div(sub(y, c), exp(logD))), a), exp(logB)));
  }
  if ('tanh' in layer) {
    const { a, logB, c, logD } = layer.tanh;
    const t = div(sub(y, a), exp(logB));
    return add(c, mul(exp(logD), mul(log(div(add(1, t), sub(1, t))), 0.5)));
  }
  return couple(layer, y, (part, logScale, shift) => div(sub(part, shift), exp(logScale)));
}

/** A flow without layers is the identity. */
export function applyFlow(flow: readonly FlowLayer[], x: Tensor): Tensor {
  return flow.reduce(forward, x);
}

/** A Tanh layer is bounded, so y must be a value that the flow can give. */
export function invertFlow(flow: readonly FlowLayer[], y: Tensor): Tensor {
  return flow.reduceRight(backward, y);
}

export function mixesDimensions(flow: readonly FlowLayer[]): boolean {
  return flow.some((layer) => !('sal' in layer || 'tanh' in layer));
}

/** SAL, SAL, Tanh, SAL for each dimension. It starts as w tanh(x / w), which is near the identity if `tanhWidth` is large. */
export function newElementaryFlow(dimensions: number, tanhWidth = 1): FlowLayer[] {
  const warp = (width = 1): Warp => {
    const [none, slope] = [zeros([dimensions, 1]), full([dimensions, 1], Math.log(width))];
    return { a: none, logB: slope, c: none, logD: slope };
  };
  return [{ sal: warp() }, { sal: warp() }, { tanh: warp(tanhWidth) }, { sal: warp() }];
}

/** RealNVP (Dinh, Sohl-Dickstein and Bengio, 2017), for two dimensions or more. It starts as the identity. */
export function newRealNvp(dimensions: number, random: HostRandom, layers = 3, width = 64): FlowLayer[] {
  const coupling = (kept: number): Coupling => {
    const network = (): Layer[] => newNetwork([kept, width, dimensions - kept], random, 0);
    return { logScale: network(), shift: network() };
  };
  const half = dimensions >> 1;
  return Array.from({ length: layers }, (_, k) =>
    k % 2 === 0 ? { movesSecondHalf: coupling(half) } : { movesFirstHalf: coupling(dimensions - half) },
  );
}
