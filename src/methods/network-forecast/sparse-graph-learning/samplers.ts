// Distributions over directed graphs. Row i of the scores φ, [windows or 1, sites, sites + dummies], is over the inputs of site i.
import { IMPOSSIBLE, logSumExp } from '../../../blocks/weights';
import { evenlySpaced } from '../../../tasks/pictures';
import {
  add,
  broadcastTo,
  div,
  equal,
  exp,
  expm1,
  less,
  log,
  log1p,
  max,
  minimum,
  mul,
  neg,
  permuteAxes,
  reshape,
  scan,
  sigmoid,
  slice,
  softplus,
  stopGradient,
  sub,
  sum,
  tensor,
  uniform,
  where,
  type Tensor,
} from '../../../engine';
import { arange, take } from '../../../kernels';
import type { Neighbours } from './neighbours';

export interface DrawnGraph extends Neighbours {
  /** A, [windows or 1, sites, sites]. */
  adjacency: Tensor;
  /** log p(A_i), [windows, sites]. A relaxation has none, since its gradient passes through A. */
  logLikelihood?: Tensor;
}

export interface Sampler {
  /** The Fréchet mean. */
  central: (scores: Tensor) => DrawnGraph;
  /** `count` independent graphs. */
  draw: (scores: Tensor, key: Tensor, count: number) => DrawnGraph;
}

function everyEdge(adjacency: Tensor): DrawnGraph {
  const sites = adjacency.shape[1];
  return {
    adjacency,
    present: permuteAxes(adjacency, [2, 0, 1]),
    picks: broadcastTo(reshape(arange(sites), [sites, 1, 1]), [sites, 1, sites]),
  };
}

const positivePart: Sampler['central'] = (scores) => everyEdge(less(0, stopGradient(scores)));

/** BES: A_ij ~ Bernoulli(sigmoid φ_ij). */
export const binaryEdges: Sampler = {
  central: positivePart,
  draw(scores, key, count) {
    const adjacency = less(uniform(key, [count, ...scores.shape.slice(1)]), sigmoid(stopGradient(scores)));
    return {
      ...everyEdge(adjacency),
      logLikelihood: sub(sum(mul(adjacency, scores), -1), sum(softplus(scores), -1)),
    };
  },
};

/** The Concrete relaxation; or its hard draw, with the gradient of the relaxed one. */
export function relaxedEdges(temperature: number, isHard: boolean): Sampler {
  return {
    central: positivePart,
    draw(scores, key, count) {
      const u = uniform(key, [count, ...scores.shape.slice(1)]);
      const soft = sigmoid(div(add(scores, sub(log(u), log1p(neg(u)))), temperature));
      return everyEdge(isHard ? add(soft, stopGradient(sub(less(0.5, soft), soft))) : soft);
    },
  };
}

/** The places of the `count` largest along the last axis, as [count, …], and a mask of them. */
function topOf(values: Tensor, count: number): { picks: Tensor; isPicked: Tensor } {
  const places = arange(values.shape[values.shape.length - 1]);
  const { carry, outputs } = scan(
    (left) => {
      const pick = max(where(equal(left, max(left, -1, { keepAxis: true })), places, 0), -1, {
        keepAxis: true,
      });
      return {
        carry: where(equal(places, pick), IMPOSSIBLE, left),
        output: reshape(pick, values.shape.slice(0, -1)),
      };
    },
    stopGradient(values),
    undefined,
    { length: count },
  );
  return { picks: stopGradient(outputs), isPicked: stopGradient(less(carry, IMPOSSIBLE / 2)) };
}

/**
 * log P(S) of an unordered set (Kool, van Hoof and Welling, 2020), from log ρ_j = φ_j − log Σ_{l ∉ S} exp φ_l as [K, sets]:
 * P(S) = ∫ exp(−w) Π_{j ∈ S} (1 − exp(−w ρ_j)) dw, by the trapezoid rule in u = log w.
 */
export function unorderedLogLikelihood(logRatios: Tensor, points: number): Tensor {
  const u = evenlySpaced(-12, Math.log(4 * logRatios.shape[0] + 40), points);
  const minusW = tensor(
    u.map((at) => -Math.exp(at)),
    [points, 1, 1],
  );
  const products = sum(log(neg(expm1(mul(minusW, exp(logRatios))))), 1);
  return add(
    logSumExp(
      add(
        products,
        tensor(
          u.map((at) => at - Math.exp(at)),
          [points, 1],
        ),
      ),
      0,
    ),
    Math.log(u[1] - u[0]),
  );
}

/** SNS: each site keeps the K largest of its scores plus Gumbel noise. The dummies among them are then dropped. */
export function subsetNeighbourhoods(neighbours: number, points: number): Sampler {
  const graphOf = ({ picks, isPicked }: ReturnType<typeof topOf>): DrawnGraph => {
    const sites = isPicked.shape[1];
    return {
      picks: minimum(picks, sites - 1),
      present: less(picks, sites),
      adjacency: slice(isPicked, 0, sites, 2),
    };
  };
  return {
    central: (scores) => graphOf(topOf(scores, neighbours)),
    draw(scores, key, count) {
      const [own, sites, columns] = scores.shape;
      const top = topOf(sub(scores, log(neg(log(uniform(key, [count, sites, columns]))))), neighbours);
      const picked = take(
        reshape(scores, [scores.size]),
        add(top.picks, reshape(mul(arange(own * sites), columns), [own, sites])),
      );
      // The scores are bounded, and the mass that is left is summed directly: 1 − the rest would cancel.
      const logRest = log(sum(where(top.isPicked, 0, exp(scores)), -1));
      const logRatios = reshape(sub(picked, logRest), [neighbours, count * sites]);
      return {
        ...graphOf(top),
        logLikelihood: reshape(unorderedLogLikelihood(logRatios, points), [count, sites]),
      };
    },
  };
}
