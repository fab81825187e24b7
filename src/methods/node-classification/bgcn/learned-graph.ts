// One most probable weighted graph, from D = D₁ + (max D₁ / max D₂) D₂.
// D₁ = |z_i − z_j|² between VGAE embeddings, and D₂ = 1 − h_i · h_j between the classes around two nodes.
import { compileAscent } from '../../../blocks/ascent';
import { aimedDegree, learnGraph } from '../../../blocks/graph-learning/log-degree';
import { largestDistance, squaredDistancesOf, type Distances } from '../../../blocks/graph-learning/nearest';
import { graphAutoencoder, USUAL_AUTOENCODER } from '../../../blocks/graph-networks/autoencoder';
import { edgesOf, neighboursOf, type Graph } from '../../../data/graph';
import {
  add,
  constantsLike,
  evaluate,
  HostRandom,
  matmul,
  mul,
  neg,
  sub,
  tensor,
  together,
  transpose,
  type Backend,
} from '../../../engine';
import { take } from '../../../kernels';
import { likeliest } from '../../../tasks/node-classification/labels';
import type { ClassProblem, Film, Labels } from '../../../tasks/node-classification/types';
import { mapYields } from '../../map-yields';
import type { FitContext } from '../../method';
import { watchTraining } from '../../training';
import { neighbourClasses } from './classes';
import { edgeLists } from './edge-lists';
import type { Inference } from './inference';
import type { LearnedGraphSettings } from '.';

const EMBEDDING_RATE = 0.01;
/** The film shows the strongest edges: so many times the observed number. */
const FILM_DENSITIES = [0.5, 1, 2, 4];

/** h, [nodes, classes]: the share of each class among a node and its neighbours. */
export function classHistograms(graph: Graph, labels: Labels, classes: number): Float64Array {
  return neighbourClasses(graph, labels, classes).map((count, at) => {
    const node = Math.floor(at / classes);
    return (count + Number(labels[node] === at % classes)) / (neighboursOf(graph, node).length + 1);
  });
}

/** D by rows on the device, and for one pair. */
export async function combinedDistances(
  backend: Backend,
  size: number,
  embeddings: Float64Array,
  histograms: Float64Array,
): Promise<{ byRows: Distances; between: (a: number, b: number) => number }> {
  const [depth, classes] = [embeddings.length / size, histograms.length / size];
  const h = tensor(histograms, [size, classes]);
  const apart = squaredDistancesOf(tensor(embeddings, [size, depth]));
  const unlike: Distances = (rows) => sub(1, matmul(take(h, rows), transpose(h)));
  // Where one term is 0 throughout, the other stands alone.
  const balance =
    ((await largestDistance(backend, size, apart)) || 1) /
    ((await largestDistance(backend, size, unlike)) || 1);
  return {
    byRows: (rows) => add(apart(rows), mul(unlike(rows), balance)),
    between(a, b) {
      let distance = balance;
      for (let d = 0; d < depth; d++)
        distance += (embeddings[a * depth + d] - embeddings[b * depth + d]) ** 2;
      for (let k = 0; k < classes; k++)
        distance -= balance * histograms[a * classes + k] * histograms[b * classes + k];
      return distance;
    },
  };
}

async function* embed(
  { graph, features }: ClassProblem,
  steps: number,
  { backend, seed, warn, memory }: FitContext,
): AsyncGenerator<string, Float64Array, void> {
  const autoencoder = graphAutoencoder(graph, features, USUAL_AUTOENCODER);
  const start = autoencoder.start(new HostRandom(seed, 'embedding'));
  using program = await compileAscent(backend, start, (layers, key) => neg(autoencoder.loss(layers, key)), {
    seed,
    rate: EMBEDDING_RATE,
    steps,
  });
  const watched = watchTraining(program, {
    phase: 'Embedding the nodes',
    steps,
    stepsPerReport: 20,
    cure: 'Scale the features down, or use bgcn-copy.',
    warn,
    memory,
    report: () => ({}),
  });
  const { output } = yield* mapYields(watched, ({ phase }) => phase);
  return await evaluate(backend, autoencoder.embed(constantsLike(start, output.parameters)));
}

function strongestEdgesFilm(learned: Graph, observedEdges: number): Film {
  const { source, target, weight } = edgesOf(learned);
  const order = Uint32Array.from(weight.keys()).toSorted((a, b) => weight[b] - weight[a]);
  const counts = FILM_DENSITIES.map((times) => Math.min(order.length, Math.ceil(times * observedEdges)));
  return {
    title: 'The learned graph',
    caption: `Its ${order.length} edges are weighted. The slider adds the weaker ones, which are drawn fainter.`,
    slider: 'Edges',
    frames: [...new Set(counts)].map((count) => {
      const kept = order.subarray(0, count);
      const edges = {
        source: kept.map((edge) => source[edge]),
        target: kept.map((edge) => target[edge]),
        weight: Float64Array.from(kept, (edge) => weight[edge] / weight[order[0]]),
      };
      return { label: `the strongest ${count}`, edges };
    }),
  };
}

export function learnedGraphInference({
  density,
  embeddingEpochs,
  iterations,
}: LearnedGraphSettings): Inference {
  return async function* (problem, probabilities, context) {
    const { graph, classes } = problem;
    const embeddings = yield* embed(problem, embeddingEpochs, context);
    const phase = 'Learning the graph';
    yield phase;
    const histograms = classHistograms(graph, likeliest(probabilities, classes.length), classes.length);
    const { byRows, between } = await combinedDistances(context.backend, graph.size, embeddings, histograms);
    const degree = aimedDegree(graph, density);
    const learned = yield* mapYields(
      learnGraph(context.backend, graph.size, byRows, { degree, iterations }),
      () => phase,
    );
    let film: Film | undefined;
    return {
      ...together(),
      predictsOn: 'observed',
      draw: async () => learned,
      film: () => (film ??= strongestEdgesFilm(learned, graph.neighbour.length / 2)),
      // Weights rank badly: many observed edges get none, and the barrier gives the largest to outlying nodes.
      lists: () => edgeLists(graph, edgesOf(learned), 'distance', between),
      [Symbol.dispose]() {},
    };
  };
}
