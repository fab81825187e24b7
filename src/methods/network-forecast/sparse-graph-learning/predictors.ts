// Forecasters F(window; A). Each gives [windows × sites, horizon], and passes messages over one graph in each of its hops.
import { GPVAR_FILTER } from '../../../data/catalog/simulate-gpvar';
import {
  add,
  concat,
  div,
  matmul,
  maximum,
  mul,
  reshape,
  scan,
  sigmoid,
  slice,
  sub,
  tanh,
  tensor,
  transpose,
  unstack,
  zeros,
  type HostRandom,
  type Tensor,
} from '../../../engine';
import { inputsOf, type Batch } from './batch';
import { dense, evenlyRandom, linear, newLayer, plusSites, silu, type Layer } from './dense';
import { inDegrees, sumOfMessages, type Neighbours } from './neighbours';
import type { GraphLearningSettings } from '.';

export type PredictorParameters = { tables: Tensor[]; blocks: Layer[][] };

export interface Predictor {
  hops: number;
  start: PredictorParameters;
  predict: (parameters: PredictorParameters, batch: Batch, graphs: readonly Neighbours[]) => Tensor;
}

export interface PredictorShape extends Pick<GraphLearningSettings, 'history' | 'width' | 'mode'> {
  sites: number;
  horizon: number;
  context: number;
}

/** The last layer of a residual branch starts this small. */
const QUIET = 0.2;
const JOINT_FILTER = { powers: 4, lags: 4 };

const lastOf = ({ past }: Batch): Tensor => slice(past, past.shape[1] - 1, past.shape[1], 1);

/** x_t = tanh(Σ_l S^l Σ_q Θ_lq x_{t−q}) with S = I + A, by Horner's rule. Further steps are fed their own forecasts. */
function filter({ horizon, mode }: PredictorShape, random: HostRandom): Predictor {
  const theta =
    mode === 'identification'
      ? tensor(GPVAR_FILTER.flat(), [3, 2])
      : evenlyRandom([JOINT_FILTER.powers, JOINT_FILTER.lags], 0.1, random);
  const [powers, lags] = theta.shape;
  return {
    hops: powers - 1,
    start: { tables: [theta], blocks: [] },
    predict({ tables: [Theta] }, { past }, graphs) {
      const [rows, history] = past.shape;
      const step = (recent: Tensor): { carry: Tensor; output: Tensor } => {
        const terms = unstack(matmul(Theta, recent)).toReversed();
        const output = tanh(
          terms
            .slice(1)
            .reduce(
              (higher, term, hop) => add(term, add(higher, sumOfMessages(graphs[hop], higher))),
              terms[0],
            ),
        );
        return { carry: concat([slice(recent, 1, lags), reshape(output, [1, rows])]), output };
      };
      const recent = transpose(slice(past, history - lags, history, 1));
      return horizon === 1
        ? reshape(step(recent).output, [rows, 1])
        : transpose(scan(step, recent, undefined, { length: horizon }).outputs);
    },
  };
}

/** Satorras, Rangapuram and Januschowski (2022) without its gate. It forecasts the change from the last reading. */
function traffic({ sites, history, context, width, horizon }: PredictorShape, random: HostRandom): Predictor {
  const square = (gain = 1): Layer => newLayer(width, width, random, gain);
  const branch = (): Layer[] => [square(), square(QUIET)];
  const exchange = (): Layer[] => [square(), square(), square(QUIET), square(), square(), square(QUIET)];
  const residual = (z: Tensor, [inner, outer]: Layer[]): Tensor =>
    add(z, dense(outer, silu(dense(inner, z))));
  // m_ij = MLP([z_i, z_j]) and z_i ← z_i + MLP([Σ_j m_ij, z_i]). The last layer of the first is linear, so it follows the sum.
  const exchanged = (
    z: Tensor,
    [ofTarget, ofSource, message, ofSum, ofSelf, outer]: Layer[],
    graph: Neighbours,
  ): Tensor => {
    const own = dense(ofTarget, z);
    const total = linear(
      message,
      sumOfMessages(graph, linear(ofSource, z), (theirs) => silu(add(theirs, own))),
    );
    return add(z, dense(outer, silu(add(linear(ofSum, total), dense(ofSelf, z)))));
  };
  return {
    hops: 2,
    start: {
      tables: [evenlyRandom([sites, width], 0.1, random)],
      blocks: [
        [newLayer(2 * history + context, width, random), newLayer(width, horizon, random, 0.05)],
        branch(),
        branch(),
        exchange(),
        exchange(),
        branch(),
      ],
    },
    predict(
      { tables: [own], blocks: [[encoder, readout], first, second, near, far, decoder] },
      batch,
      graphs,
    ) {
      const encoded = plusSites([first, second].reduce(residual, dense(encoder, inputsOf(batch))), own);
      const z = [near, far].reduce((state, layers, hop) => exchanged(state, layers, graphs[hop]), encoded);
      return add(lastOf(batch), dense(readout, residual(z, decoder)));
    },
  };
}

/** Two GRU layers along each site's window, then twice Z ← swish(D⁻¹ A Z W + Z V). */
function recurrent({ context, width, horizon }: PredictorShape, random: HostRandom): Predictor {
  const cell = (inputs: number): Layer[] =>
    [inputs, width].flatMap((size) => [0, 1, 2].map(() => newLayer(size, width, random)));
  const convolution = (): Layer[] => [newLayer(width, width, random), newLayer(width, width, random)];
  const advanced = (layers: Layer[], h: Tensor, x: Tensor): Tensor => {
    const [reset, update] = [0, 1].map((gate) =>
      sigmoid(add(dense(layers[gate], x), linear(layers[gate + 3], h))),
    );
    const candidate = tanh(add(dense(layers[2], x), linear(layers[5], mul(reset, h))));
    return add(candidate, mul(update, sub(h, candidate)));
  };
  return {
    hops: 2,
    start: {
      tables: [],
      blocks: [
        [newLayer(context, width, random), newLayer(width, horizon, random, 0.05)],
        cell(2),
        cell(width),
        convolution(),
        convolution(),
      ],
    },
    predict({ blocks: [[ofContext, readout], lower, upper, ...convolutions] }, batch, graphs) {
      const [rows] = batch.past.shape;
      const blank = zeros([rows, width]);
      const { carry } = scan(
        ([below, above], now) => {
          const next = advanced(
            lower,
            below,
            concat(
              now.map((column) => reshape(column, [rows, 1])),
              1,
            ),
          );
          return { carry: [next, advanced(upper, above, next)] };
        },
        [blank, blank],
        [transpose(batch.past), transpose(batch.seen)],
      );
      const z = convolutions.reduce(
        (Z, [W, V], hop) =>
          silu(
            add(
              linear(W, div(sumOfMessages(graphs[hop], Z), maximum(inDegrees(graphs[hop], rows), 1))),
              dense(V, Z),
            ),
          ),
        add(carry[1], linear(ofContext, batch.context)),
      );
      return add(lastOf(batch), dense(readout, z));
    },
  };
}

export const PREDICTORS = { filter, traffic, recurrent };
