// Trains one auto-encoder, and chooses its epoch on the validation edges.
import { compileAscent, type Reached } from '../../../blocks/ascent';
import type { Graph } from '../../../data/graph';
import { logistic } from '../../../data/statistics';
import { add, constantsLike, div, HostRandom, minimum, mul, type Values } from '../../../engine';
import { aucOn } from '../../../tasks/link-prediction/assess';
import type { LinkModel, Trial } from '../../../tasks/link-prediction/types';
import { carry, learn } from '../../memory';
import type { FitContext, Progress } from '../../method';
import { watchTraining } from '../../training';
import { embeddingModel } from '../embeddings';
import { bound, newWeights, type Weights } from './bound';
import type { Inputs } from './encoder';
import type { SigVaeSettings } from '.';
import { embeddingOf, type Posterior } from './posterior';
import { noiseShare } from './shape';

const EPOCHS_PER_REPORT = 10;
const EPOCHS_PER_CHECK = 20;
const DRAWS_PER_CHECK = 16;
const DRAWS_FOR_SHARE = 2;

export interface Stage {
  /** It also seeds the weights, and names them in a saved model. */
  phase: string;
  within: { before: number; total: number };
  /** The problem's graph, whose edges are no candidates. */
  graph: Graph;
  inputs: Inputs;
  validation: Trial;
  settings: SigVaeSettings;
}

export interface Check {
  epoch: number;
  /** NaN on a graph too small to validate on. */
  auc: number;
  noiseShare: number;
}

export interface Trained {
  phase: string;
  posterior: Posterior;
  kept: Check & { loss: number };
  checks: Check[];
  steps: number;
}

/**
 * A few validation edges give a noisy AUC, whose highest point is mostly luck. So a later epoch is preferred unless it is worse by
 * half a standard error. The first check does not count: an untrained network can rank well, but its probabilities mean nothing.
 */
export function leastAcceptable(checks: readonly Pick<Check, 'auc'>[], links: number): number {
  const highest = Math.max(0, ...checks.slice(1).map(({ auc }) => auc));
  return highest - Math.sqrt((highest * (1 - highest)) / links) / 2;
}

/** What a saved model holds of a stage. */
type Learned = Pick<Trained, 'kept' | 'checks' | 'steps'> & { parameters: Values<Weights> };

async function* ascend(
  { phase, within, graph, inputs, validation, settings }: Stage,
  start: Weights,
  posteriorAt: (parameters: Values<Weights>) => Posterior,
  { backend, seed, warn, memory }: FitContext,
): AsyncGenerator<Progress<LinkModel>, Learned, void> {
  const { epochs, rate, klWeight, warmUp, keepBest } = settings;
  using program = await compileAscent(
    backend,
    start,
    (weights, key, step) =>
      bound(inputs, weights, settings, key, mul(minimum(div(add(step, 1), warmUp), 1), klWeight)),
    { seed, rate, steps: epochs },
  );

  type Best = Pick<Learned, 'parameters' | 'kept'>;
  const loop = carry({ memory }, { checks: [] as Check[], best: undefined as Best | undefined });
  let model: LinkModel | undefined;
  async function checkAt({ parameters, objective }: Values<Reached<Weights>>, epoch: number): Promise<void> {
    const posterior = posteriorAt(parameters);
    const embedding = await embeddingOf(posterior, DRAWS_PER_CHECK);
    const candidate = embeddingModel(backend, graph, async () => embedding);
    const auc = await aucOn(candidate, validation);
    const check = { epoch, auc, noiseShare: await noiseShare(posterior, embedding, DRAWS_FOR_SHARE) };
    loop.checks.push(check);
    if (loop.best && keepBest && auc < leastAcceptable(loop.checks, validation.links.source.length)) return;
    [loop.best, model] = [{ parameters, kept: { ...check, loss: -objective[0] } }, candidate];
  }

  const { steps } = yield* watchTraining(program, {
    phase,
    within,
    steps: epochs,
    stepsPerReport: EPOCHS_PER_REPORT,
    cure: 'Lower the learning rate.',
    warn,
    memory,
    async report(output, epoch) {
      if (!loop.best || epoch % EPOCHS_PER_CHECK === 0 || epoch === epochs) await checkAt(output, epoch);
      const { auc } = loop.checks[loop.checks.length - 1];
      return { values: { loss: -output.objective[0], ...(auc >= 0 && { validationAuc: auc }) }, model };
    },
  });
  return { ...(loop.best as Best), checks: loop.checks, steps };
}

export async function* trainStage(
  stage: Stage,
  context: FitContext,
): AsyncGenerator<Progress<LinkModel>, Trained, void> {
  const { phase, inputs, settings } = stage;
  const { backend, seed } = context;
  const start = newWeights(inputs, settings, new HostRandom(seed, phase));
  const posteriorAt = (parameters: Values<Weights>): Posterior => ({
    backend,
    seed,
    inputs,
    weights: constantsLike(start, parameters),
    settings,
    rates: parameters.rho?.map(logistic),
  });
  const { parameters, ...rest } = yield* learn(context, phase, () =>
    ascend(stage, start, posteriorAt, context),
  );
  return { phase, posterior: posteriorAt(parameters), ...rest };
}
