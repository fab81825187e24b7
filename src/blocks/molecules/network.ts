// The equivariant denoiser of GeoDiff and SubGDiff. It sees only elements, bonds and distances, and never the step t.
// Rows are atoms or pairs, so that sums over neighbours move whole rows.
import { LAST_ELEMENT } from '../../data/molecules/molecule';
import {
  add,
  div,
  less,
  matmul,
  mul,
  softplus,
  sqrt,
  square,
  sub,
  sum,
  tensor,
  zeros,
  type HostRandom,
  type Tensor,
} from '../../engine';
import { sumByRow, take, toItems } from '../../kernels';
import { relu } from '../graph-networks/activations';
import { applyDense, applyPerceptron, type Dense } from '../graph-networks/layers';
import { PAIR_TYPES, type Batch, type Pairs } from './batch';

export interface Architecture {
  /** H */
  width: number;
  schnetLayers: number;
  ginLayers: number;
}

type Interaction = { filter: Dense[]; inward: Tensor; outward: Dense[] };
/** The first layer of an MLP on [hᵢ hⱼ, fᵢⱼ] is split, which spares joining the two. */
type PairHead = { onFeature: Tensor; layers: Dense[] };

export type Encoder = {
  distance: Dense[];
  pairType: Tensor;
  schnet: { element: Tensor; layers: Interaction[] };
  gin: { element: Tensor; layers: Dense[][] };
};
export type Denoiser = { encoder: Encoder; local: PairHead; global: PairHead; mask: Dense[] };

/** Global pairs farther apart than this, in ångström, are not seen. */
const CUTOFF = 10;
const LEAST_DISTANCE = 1e-6;

function drawn(rows: number, columns: number, draw: () => number): Tensor {
  return tensor(new Float64Array(rows * columns).map(draw), [rows, columns]);
}

/** Uniform within ±gain / √inputs. */
function newWeights(inputs: number, outputs: number, random: HostRandom, gain = 1): Tensor {
  return drawn(inputs, outputs, () => (gain * random.uniform(-1, 1)) / Math.sqrt(inputs));
}

export function newMlp(widths: readonly number[], random: HostRandom, gain = 1): Dense[] {
  return widths.slice(1).map((outputs, i) => ({
    weights: newWeights(widths[i], outputs, random, gain),
    // A single input, the distance, needs its kinks spread over several ångström.
    bias: widths[i] === 1 ? drawn(1, outputs, () => random.uniform(-2, 2)) : zeros([1, outputs]),
  }));
}

export function newEncoder({ width: H, schnetLayers, ginLayers }: Architecture, random: HostRandom): Encoder {
  const embedding = (rows: number): Tensor => drawn(rows, H, () => random.normal());
  return {
    distance: newMlp([1, H, H], random),
    pairType: embedding(PAIR_TYPES),
    schnet: {
      element: embedding(LAST_ELEMENT + 1),
      layers: Array.from({ length: schnetLayers }, () => ({
        filter: newMlp([H, H, H], random),
        inward: newWeights(H, H, random),
        outward: newMlp([H, H, H], random),
      })),
    },
    gin: {
      element: embedding(LAST_ELEMENT + 1),
      layers: Array.from({ length: ginLayers }, () => newMlp([H, H, H], random)),
    },
  };
}

export function newDenoiser(architecture: Architecture, random: HostRandom): Denoiser {
  const H = architecture.width;
  const widths = [H, H, Math.ceil(H / 2), 1];
  const head = (): PairHead => ({ onFeature: newWeights(H, H, random), layers: newMlp(widths, random) });
  return {
    encoder: newEncoder(architecture, random),
    local: head(),
    global: head(),
    mask: newMlp(widths, random),
  };
}

const shiftedSoftplus = (x: Tensor): Tensor => sub(softplus(x), Math.LN2);

/** Each is [pairs, ·]: dᵢⱼ, the unit vector uᵢⱼ from j to i, and 1 where the pair is seen. */
export type Geometry = { pairs: Pairs; distance: Tensor; direction: Tensor; weight: Tensor };

export function geometryOf(pairs: Pairs, x: Tensor, cutoff?: number): Geometry {
  const between = sub(toItems(pairs.first, x), toItems(pairs.second, x));
  const distance = sqrt(add(sum(square(between), -1, { keepAxis: true }), LEAST_DISTANCE ** 2));
  const weight = cutoff ? mul(pairs.isReal, less(distance, cutoff)) : pairs.isReal;
  return { pairs, distance, direction: div(between, distance), weight };
}

/** Σⱼ message(vⱼ) at each atom i, where every pair carries a message each way. */
function exchange({ first, second }: Pairs, values: Tensor, message: (sent: Tensor) => Tensor): Tensor {
  return add(
    sumByRow(first, message(toItems(second, values))),
    sumByRow(second, message(toItems(first, values))),
  );
}

/** Σⱼ cᵢⱼ uᵢⱼ: a number for each pair becomes a vector at each atom, which turns with the molecule. */
export function alongPairs({ pairs, direction, weight }: Geometry, strength: Tensor): Tensor {
  const push = mul(mul(strength, weight), direction);
  return sub(sumByRow(pairs.first, push), sumByRow(pairs.second, push));
}

type Featured = Geometry & { feature: Tensor };

/** `h` comes from SchNet on all pairs, and `q` from GIN on the local ones. */
export type Encoded = { local: Featured; global: Featured; h: Tensor; q: Tensor };

export function encode({ distance, pairType, schnet, gin }: Encoder, batch: Batch, x: Tensor): Encoded {
  const [local, global] = [geometryOf(batch.local, x), geometryOf(batch.global, x, CUTOFF)].map(
    (geometry): Featured => ({
      ...geometry,
      feature: mul(applyPerceptron(distance, geometry.distance), take(pairType, geometry.pairs.type)),
    }),
  );
  const h = schnet.layers.reduce(
    (before, { filter, inward, outward }) => {
      const sent = matmul(before, inward);
      const [near, far] = [local, global].map(({ pairs, feature, weight }) => {
        const W = mul(applyPerceptron(filter, feature, shiftedSoftplus), weight);
        return exchange(pairs, sent, (values) => mul(values, W));
      });
      return add(before, applyPerceptron(outward, add(near, far), shiftedSoftplus));
    },
    take(schnet.element, batch.element),
  );
  const q = gin.layers.reduce(
    (before, layer, i) => {
      const received = exchange(local.pairs, before, (values) =>
        mul(relu(add(values, local.feature)), local.weight),
      );
      const change = applyPerceptron(layer, add(before, received));
      return add(before, i === gin.layers.length - 1 ? change : relu(change));
    },
    take(gin.element, batch.element),
  );
  return { local, global, h, q };
}

/** gᵢ = Σⱼ 2 oᵢⱼ uᵢⱼ with oᵢⱼ = MLP([vᵢ vⱼ, fᵢⱼ]). */
function scoreOf({ onFeature, layers: [first, ...rest] }: PairHead, seen: Featured, values: Tensor): Tensor {
  const product = mul(toItems(seen.pairs.first, values), toItems(seen.pairs.second, values));
  const hidden = relu(add(applyDense(first, product), matmul(seen.feature, onFeature)));
  return alongPairs(seen, mul(applyPerceptron(rest, hidden), 2));
}

/** The scores are [atoms, 3], and the logit that an atom is selected is [atoms, 1]. */
export type Denoised = { encoded: Encoded; localScore: Tensor; globalScore: Tensor; logit: Tensor };

export function denoise(network: Denoiser, batch: Batch, x: Tensor): Denoised {
  const encoded = encode(network.encoder, batch, x);
  return {
    encoded,
    localScore: scoreOf(network.local, encoded.local, encoded.q),
    globalScore: scoreOf(network.global, encoded.global, encoded.h),
    logit: applyPerceptron(network.mask, encoded.h),
  };
}
