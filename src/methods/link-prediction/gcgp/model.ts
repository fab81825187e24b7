// The deep model: layers of Node-GPs, sampled one after another, under one Link-GP.
import { inducingKl } from '../../../blocks/gp/sparse';
import { expectedLogProbit } from '../../../blocks/probit';
import type { Pairs } from '../../../data/graph';
import { add, addAll, mean, mul, normal, split, sqrt, type Tensor } from '../../../engine';
import { linkGp, nodeGp, type Layer, type Marginals } from './layers';
import type { Domain } from './prior';

export type Parameters = {
  hidden: Layer[];
  link: Layer;
  /** The Link-GP's constant mean. */
  level: Tensor;
};

/** What is not learned. */
export interface Architecture {
  /** X: [N, D] */
  inputs: Tensor;
  /** The convolutions of each group of a hidden layer's units. */
  groups: readonly number[];
  /** W of each hidden layer's mean function. */
  meanMaps: Tensor[];
  inducingEdges: Pairs;
}

/** One draw of what the Link-GP reads, independent for each node and unit. */
export function drawHidden(
  domain: Domain,
  { inputs, groups, meanMaps }: Architecture,
  hidden: readonly Layer[],
  key: Tensor,
): Tensor {
  return hidden.reduce((x, layer, l) => {
    const units = nodeGp(domain, layer, groups, meanMaps[l], x);
    return add(units.mean, mul(sqrt(units.variance), normal(split(key, hidden.length)[l], units.mean.shape)));
  }, inputs);
}

/** q(r) of the pairs (i, j), given a draw x of the hidden layers. */
export function linkMarginals(
  domain: Domain,
  { inducingEdges }: Architecture,
  { link, level }: Parameters,
  x: Tensor,
  [i, j]: readonly Tensor[],
): Marginals {
  const r = linkGp(domain, link, inducingEdges, x).marginals(i, j);
  return { mean: add(r.mean, level), variance: r.variance };
}

/** The mean of E log p(y | r) over a batch of ends and signs, and the KL of all layers. */
export function elboTerms(
  domain: Domain,
  architecture: Architecture,
  parameters: Parameters,
  [i, j, signs]: readonly Tensor[],
  key: Tensor,
): { fit: Tensor; kl: Tensor } {
  const { hidden, link } = parameters;
  const x = drawHidden(domain, architecture, hidden, key);
  const r = linkMarginals(domain, architecture, parameters, x, [i, j]);
  return {
    fit: mean(expectedLogProbit(signs, r.mean, r.variance)),
    kl: addAll(...[...hidden, link].map(({ q }) => inducingKl(q))),
  };
}
