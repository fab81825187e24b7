// Trains a graph auto-encoder to score links.
import { compileAscent } from '../../blocks/ascent';
import { graphAutoencoder } from '../../blocks/graph-networks/autoencoder';
import type { Graph } from '../../data/graph';
import {
  add,
  constantsLike,
  evaluate,
  HostRandom,
  mul,
  neg,
  normal,
  randomKey,
  tensor,
  type Backend,
  type OnnxNetwork,
  type Values,
} from '../../engine';
import type { LinkModel, LinkProblem } from '../../tasks/link-prediction/types';
import { learn } from '../memory';
import type { FitContext, Progress } from '../method';
import { watchTraining, type Watch } from '../training';
import type { AutoencoderSettings } from './autoencoder-settings';
import { repeatedDraws } from './draws';
import { embeddingModel, type Embedding } from './embeddings';
import { assertFits } from './limits';
import { encoderOnnx } from './onnx';

const DRAWS = 100;

export function assertAutoencoderFits(
  method: string,
  problem: LinkProblem,
  { width, latent, partners }: AutoencoderSettings,
): void {
  assertFits(method, problem, {
    perNode: width + 3 * latent + Math.min(partners, problem.graph.size) / 2,
    perFeature: width,
  });
}

function gaussianDraws(
  backend: Backend,
  seed: number,
  mean: Float64Array,
  sd: Float64Array,
): AsyncGenerator<Float64Array> {
  return repeatedDraws(backend, randomKey(seed, 'intervals'), DRAWS, (key) =>
    add(tensor(mean), mul(tensor(sd), normal(key, [mean.length]))),
  );
}

export interface Autoencoded {
  model: LinkModel;
  embedding: () => Promise<Embedding>;
  steps: number;
  loss: number;
  network: () => OnnxNetwork;
}

/** It reconstructs the problem's graph. The encoder reads `graph`, which may have been inferred. */
export async function* trainAutoencoder(
  problem: LinkProblem,
  graph: Graph,
  { variational, latent, width, epochs, rate, partners }: AutoencoderSettings,
  { backend, seed, warn, memory }: FitContext,
  { name, ...stage }: { name: string } & Pick<Watch<never, never>, 'phase' | 'within'>,
): AsyncGenerator<Progress<LinkModel>, Autoencoded, void> {
  const shape = { hidden: width, latent, isVariational: variational, partners };
  const autoencoder = graphAutoencoder(problem.graph, problem.features, shape, graph);
  const start = autoencoder.start(new HostRandom(seed, 'embedding'));

  const fittedAt = (parameters: Values<typeof start>): Pick<Autoencoded, 'model' | 'embedding'> => {
    const encode = async (): Promise<Embedding> => {
      const { mean, sd } = await evaluate(backend, autoencoder.posterior(constantsLike(start, parameters)));
      return {
        depth: latent,
        mean,
        draws: variational ? () => gaussianDraws(backend, seed, mean, sd) : undefined,
      };
    };
    let encoded: Promise<Embedding> | undefined;
    const embedding = (): Promise<Embedding> => (encoded ??= encode());
    return { embedding, model: embeddingModel(backend, problem.graph, embedding) };
  };
  const { parameters, steps, loss } = yield* learn({ memory }, name, async function* () {
    using program = await compileAscent(backend, start, (layers, key) => neg(autoencoder.loss(layers, key)), {
      seed,
      rate,
      steps: epochs,
    });
    const { output, steps: taken } = yield* watchTraining(program, {
      ...stage,
      steps: epochs,
      cure: 'Lower the learning rate.',
      warn,
      memory,
      report: (reached) => ({
        values: { loss: -reached.objective[0] },
        model: fittedAt(reached.parameters).model,
      }),
    });
    return { parameters: output.parameters, steps: taken, loss: -output.objective[0] };
  });
  const network = (): OnnxNetwork =>
    encoderOnnx(problem, (x) => autoencoder.posterior(constantsLike(start, parameters), x));
  return { ...fittedAt(parameters), steps, loss, network };
}
