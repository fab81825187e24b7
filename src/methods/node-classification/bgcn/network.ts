// Z = softmax(S relu(S X W₀) W₁), where the graph behind S may change from one epoch to the next.
import { dropout, relu, softmax } from '../../../blocks/graph-networks/activations';
import { ChangingGraphProgram, type Convolution } from '../../../blocks/graph-networks/changing-graph';
import { dropFeatures, featureMatrix } from '../../../blocks/graph-networks/inputs';
import { project, type GraphLayer } from '../../../blocks/graph-networks/layers';
import { halfSquares, newGraphNetwork } from '../../../blocks/graph-networks/network';
import type { Graph } from '../../../data/graph';
import {
  adamStart,
  adamStep,
  add,
  HostRandom,
  mul,
  randomKey,
  split,
  together,
  valueAndGrad,
  variablesOf,
  type Resumable,
  type Tensor,
  type Values,
} from '../../../engine';
import type { SparseMatrix } from '../../../kernels';
import type { ClassProblem } from '../../../tasks/node-classification/types';
import type { FitContext } from '../../method';
import { crossEntropy } from '../losses';
import type { BgcnSettings } from '.';

/** Without biases, a network on a few features can tell only their direction and not their size. */
const FEWEST_FEATURES_WITHOUT_BIAS = 20;

export interface Network extends Disposable, Resumable {
  /** Gives the loss of the last epoch. */
  train: (graph: Graph, epochs: number) => Promise<number>;
  /** With the weights as training left them. */
  predict: (graph: Graph, mode?: 'plain' | 'dropped') => Promise<Float64Array>;
  weights: () => Values<GraphLayer[]>;
}

type Logits = (layers: GraphLayer[], convolve: Convolution, key?: Tensor, features?: Tensor) => Tensor;

export function layersOf(
  { features, classes }: ClassProblem,
  { width, dropout: share, biases }: BgcnSettings,
  seed: number,
): { start: GraphLayer[]; logits: Logits } {
  const x = featureMatrix(features, 'rows');
  const start = newGraphNetwork(
    { kind: 'gcn', hidden: [width], outputs: classes.length, dropout: share },
    x,
    new HostRandom(seed, 'weights'),
  );
  const hasBias = biases === 'auto' ? x.pattern.columns < FEWEST_FEATURES_WITHOUT_BIAS : biases === 'on';
  const logits: Logits = ([first, second], convolve, key, given) => {
    // The keys that a plain GCN would use, so that the two agree on one graph.
    const keys = key ? split(key, 4) : [];
    const apply = ({ weights, bias }: GraphLayer, input: Tensor | SparseMatrix): Tensor =>
      add(convolve(project(input, weights)), hasBias ? bias : 0);
    const hidden = relu(apply(first, dropFeatures(given ?? x, share, keys.at(0))));
    return apply(second, dropout(hidden, share, keys.at(2)));
  };
  return { start, logits };
}

export function newNetwork(
  problem: ClassProblem,
  settings: BgcnSettings,
  { backend, seed }: FitContext,
): Network {
  const [{ known }, { rate, decay }] = [problem, settings];
  const { start, logits } = layersOf(problem, settings, seed);
  const trainer = new ChangingGraphProgram(
    backend,
    { adam: adamStart(start), key: randomKey(seed, 'training') },
    ({ adam, key }, convolve) => {
      const [nextKey, drawKey] = split(key);
      const { value, gradient } = valueAndGrad((layers: GraphLayer[]) =>
        add(
          crossEntropy(logits(layers, convolve, drawKey), known),
          mul(halfSquares([layers[0].weights]), decay),
        ),
      )(adam.parameters);
      return { state: { adam: adamStep(adam, gradient, { rate }), key: nextKey }, output: value };
    },
  );
  const predictorOf = (
    isDropped: boolean,
  ): ChangingGraphProgram<{ layers: GraphLayer[]; key: Tensor }, Tensor> =>
    new ChangingGraphProgram(
      backend,
      { layers: start, key: randomKey(seed, 'prediction') },
      ({ layers, key }, convolve) => {
        const [nextKey, drawKey] = split(key);
        const output = softmax(logits(layers, convolve, isDropped ? drawKey : undefined));
        return { state: { layers, key: nextKey }, output };
      },
    );
  const predictors = { plain: predictorOf(false), dropped: predictorOf(true) };

  const latest: { weights?: Values<GraphLayer[]> } = {};
  return {
    ...together(trainer, predictors.dropped, variablesOf(latest)),
    async train(graph, epochs) {
      const program = await trainer.on(graph);
      await program.run(epochs);
      latest.weights = await program.read(({ own }) => own.adam.parameters);
      return (await program.output())[0];
    },
    weights: () => latest.weights ?? [],
    async predict(graph, mode = 'plain') {
      const program = await predictors[mode].on(graph);
      if (latest.weights) program.assign(({ own }) => own.layers, latest.weights);
      await program.run();
      return program.output();
    },
    [Symbol.dispose]() {
      for (const program of [trainer, ...Object.values(predictors)]) program[Symbol.dispose]();
    },
  };
}
