// Trains a graph auto-encoder to score links.
import { compileAscent } from '../../blocks/ascent';
import { graphAutoencoder } from '../../blocks/graph-networks/autoencoder';
import type { Graph } from '../../data/graph';
import {
  add,
  compile,
  constantsLike,
  evaluate,
  HostRandom,
  mul,
  neg,
  normal,
  randomKey,
  split,
  tensor,
  type Backend,
} from '../../engine';
import type { LinkModel, LinkProblem } from '../../tasks/link-prediction/types';
import type { FitContext, Progress } from '../method';
import { watchTraining, type Watch } from '../training';
import type { AutoencoderSettings } from './autoencoder-settings';
import { embeddingModel, type Embedding } from './embeddings';
import { assertFits } from './limits';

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

async function* gaussianDraws(
  backend: Backend,
  seed: number,
  mean: Float64Array,
  sd: Float64Array,
): AsyncGenerator<Float64Array> {
  using program = await compile(backend, randomKey(seed, 'intervals'), (key) => {
    const [next, own] = split(key);
    return { state: next, output: add(tensor(mean), mul(tensor(sd), normal(own, [mean.length]))) };
  });
  for (let draw = 0; draw < DRAWS; draw++) {
    await program.run();
    yield await program.output();
  }
}

export interface Autoencoded {
  model: LinkModel;
  embedding: () => Promise<Embedding>;
  steps: number;
  loss: number;
}

/** It reconstructs the problem's graph. The encoder reads `graph`, which may have been inferred. */
export async function* trainAutoencoder(
  problem: LinkProblem,
  graph: Graph,
  { variational, latent, width, epochs, rate, partners }: AutoencoderSettings,
  { backend, seed, warn }: FitContext,
  stage: Pick<Watch<never, never>, 'phase' | 'within'>,
): AsyncGenerator<Progress<LinkModel>, Autoencoded, void> {
  const shape = { hidden: width, latent, isVariational: variational, partners };
  const autoencoder = graphAutoencoder(problem.graph, problem.features, shape, graph);
  const start = autoencoder.start(new HostRandom(seed, 'embedding'));
  using program = await compileAscent(backend, start, (layers, key) => neg(autoencoder.loss(layers, key)), {
    seed,
    rate,
    steps: epochs,
  });

  const fittedAt = ({
    parameters,
  }: Awaited<ReturnType<typeof program.output>>): Pick<Autoencoded, 'model' | 'embedding'> => {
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
  const { output, steps } = yield* watchTraining(program, {
    ...stage,
    steps: epochs,
    cure: 'Lower the learning rate.',
    warn,
    report: (reached) => ({ values: { loss: -reached.objective[0] }, model: fittedAt(reached).model }),
  });
  return { ...fittedAt(output), steps, loss: -output.objective[0] };
}
