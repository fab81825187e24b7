// The most probable parameters of an assortative mixed-membership block model, by preconditioned stochastic ascent.
// π_a = φ_a / Σφ_a and β_k = θ_k1 / (θ_k0 + θ_k1). A pair is linked with chance δ + Σ_k (β_k − δ) π_ak π_bk.
import { strataOf, type Strata } from '../../../blocks/strata';
import type { Graph } from '../../../data/graph';
import {
  abs,
  add,
  compile,
  div,
  equal,
  matmul,
  maximum,
  mul,
  neg,
  randomKey,
  reshape,
  split,
  sqrt,
  stack,
  sub,
  sum,
  transpose,
  unstack,
  where,
  zeros,
  type Backend,
  type Program,
  type Tensor,
} from '../../../engine';
import { arange, asColumns, entryProducts, SparsePattern, sparseProduct, take } from '../../../kernels';

/** ρ, the rate of the Gamma priors. Their shapes η and α are 1, so those terms of the update vanish. */
const PRIOR_RATE = 0.001;
/** A product of two such shares is still a normal float32. */
const LEAST_PARAMETER = 1e-12;
/** float32 cannot tell a smaller chance of no link from 0. */
const LEAST_CHANCE_OF_GAP = 1e-6;

/** φ is [nodes, K] and θ is [2, K]. */
export type BlockParameters = { phi: Tensor; theta: Tensor };

/** The step is size / √time, and the time grows by 1 in each. */
export type BlockAscent = BlockParameters & { size: Tensor; time: Tensor; key: Tensor };

/**
 * φ ∂L/∂φ for the nodes of `batch`, and θ ∂L/∂θ, where L = Σ_{a<b} log Z_ab. Both follow from the sums Σ_b π_b / Z_ab.
 * Those over links are exact. Those over gaps are a scaled sum over `partners`, less the links' exact part in it.
 */
export function scaledGradients(
  links: SparsePattern,
  { phi, theta }: BlockParameters,
  delta: number,
  { batch, partners, weight }: { batch: Tensor; partners: Tensor; weight: Strata['weight'] },
): BlockParameters {
  const pi = div(phi, sum(phi, 1, { keepAxis: true }));
  const [complement, beta] = unstack(div(theta, sum(theta, 0, { keepAxis: true })));
  const lift = sub(beta, delta);
  const overGap = (overlap: Tensor): Tensor => div(1, maximum(sub(1 - delta, overlap), LEAST_CHANCE_OF_GAP));

  const overlaps = entryProducts(links, mul(pi, lift), pi);
  const overLink = div(1, maximum(add(overlaps, delta), LEAST_PARAMETER));
  const byLinks = sparseProduct({ pattern: links, values: overLink }, pi);
  const byLinksAsGaps = sparseProduct({ pattern: links, values: overGap(overlaps) }, pi);

  const [own, theirs] = [take(pi, batch), take(pi, partners)];
  const isSelf = equal(reshape(partners, [partners.size, 1]), batch);
  const block = where(isSelf, 0, overGap(matmul(mul(theirs, lift), transpose(own))));
  const byAll = transpose(matmul(transpose(mul(theirs, weight)), block));

  const byPi = mul(lift, sub(take(add(byLinks, byLinksAsGaps), batch), byAll));
  // Each pair is met from both of its ends.
  const excess = sub(sum(mul(pi, add(byLinks, byLinksAsGaps)), 0), sum(mul(mul(own, weight), byAll), 0));
  const byTheta = mul(mul(excess, 0.5), mul(beta, complement));
  return {
    phi: mul(own, sub(byPi, sum(mul(own, byPi), 1, { keepAxis: true }))),
    theta: stack([neg(byTheta), byTheta]),
  };
}

/** Its state is to be assigned before it runs. */
export function compileBlockAscent(
  backend: Backend,
  { size: nodes, rowStart, neighbour }: Graph,
  { classes, delta, batch: most, seed }: { classes: number; delta: number; batch: number; seed: number },
): Promise<Program<BlockAscent, undefined>> {
  const links = new SparsePattern(rowStart, neighbour, nodes);
  const { draw, weight, ofNode } = strataOf(nodes, most);
  const blank = {
    phi: zeros([nodes, classes]),
    theta: zeros([2, classes]),
    size: zeros([]),
    time: zeros([]),
    key: randomKey(seed, 'block model'),
  };
  return compile(backend, blank, ({ phi, theta, size, time, key }) => {
    const [nextKey, batchKey, partnerKey] = split(key, 3);
    const batch = draw(batchKey);
    const scaled = scaledGradients(links, { phi, theta }, delta, {
      batch,
      partners: draw(partnerKey),
      weight,
    });
    const moved = (x: Tensor, direction: Tensor): Tensor =>
      maximum(abs(add(x, mul(div(size, sqrt(time)), sub(direction, mul(x, PRIOR_RATE))))), LEAST_PARAMETER);
    const isInBatch = asColumns(equal(take(batch, ofNode), arange(nodes)));
    return {
      state: {
        phi: where(isInBatch, take(moved(take(phi, batch), scaled.phi), ofNode), phi),
        theta: moved(theta, scaled.theta),
        size,
        time: add(time, 1),
        key: nextKey,
      },
    };
  });
}
