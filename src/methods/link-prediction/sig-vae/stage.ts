// Trains one auto-encoder, and chooses its epoch on the validation edges.
import { compileAscent } from '../../../blocks/ascent';
import type { Graph } from '../../../data/graph';
import { logistic } from '../../../data/statistics';
import { add, constantsLike, div, HostRandom, minimum, mul } from '../../../engine';
import { aucOn } from '../../../tasks/link-prediction/assess';
import type { LinkModel, Trial } from '../../../tasks/link-prediction/types';
import type { FitContext, Progress } from '../../method';
import { watchTraining } from '../../training';
import { embeddingModel } from '../embeddings';
import { bound, newWeights } from './bound';
import type { Inputs } from './encoder';
import type { SigVaeSettings } from './index';
import { embeddingOf, type Posterior } from './posterior';
import { noiseShare } from './shape';

const EPOCHS_PER_REPORT = 10;
const EPOCHS_PER_CHECK = 20;
const DRAWS_PER_CHECK = 16;
const DRAWS_FOR_SHARE = 2;

export interface Stage {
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

export async function* trainStage(
  { phase, within, graph, inputs, validation, settings }: Stage,
  { backend, seed, warn }: FitContext,
): AsyncGenerator<Progress<LinkModel>, Trained, void> {
  const { epochs, rate, klWeight, warmUp, keepBest } = settings;
  const start = newWeights(inputs, settings, new HostRandom(seed, phase));
  using program = await compileAscent(
    backend,
    start,
    (weights, key, step) =>
      bound(inputs, weights, settings, key, mul(minimum(div(add(step, 1), warmUp), 1), klWeight)),
    { seed, rate, steps: epochs },
  );

  let latest: Awaited<ReturnType<typeof program.output>>;
  let best: (Pick<Trained, 'posterior' | 'kept'> & { model: LinkModel }) | undefined;
  const checks: Check[] = [];
  const checkAt = async (epoch: number): Promise<NonNullable<typeof best>> => {
    const { parameters, objective } = latest;
    const weights = constantsLike(start, parameters);
    const posterior = { backend, seed, inputs, weights, settings, rates: parameters.rho?.map(logistic) };
    const embedding = await embeddingOf(posterior, DRAWS_PER_CHECK);
    const model = embeddingModel(backend, graph, async () => embedding);
    const auc = await aucOn(model, validation);
    const check = { epoch, auc, noiseShare: await noiseShare(posterior, embedding, DRAWS_FOR_SHARE) };
    checks.push(check);
    if (best && keepBest && auc < leastAcceptable(checks, validation.links.source.length)) return best;
    return { posterior, model, kept: { ...check, loss: -objective[0] } };
  };

  let steps = 0;
  for await (const progress of watchTraining(program, {
    phase,
    within,
    steps: epochs,
    stepsPerReport: EPOCHS_PER_REPORT,
    cure: 'Lower the learning rate.',
    warn,
    report(output) {
      latest = output;
      return { values: { loss: -output.objective[0] } };
    },
  })) {
    steps = progress.step - within.before;
    if (!best || steps % EPOCHS_PER_CHECK === 0 || steps === epochs) best = await checkAt(steps);
    const { auc } = checks[checks.length - 1];
    yield {
      ...progress,
      values: { ...progress.values, ...(auc >= 0 && { validationAuc: auc }) },
      model: best.model,
    };
  }
  const { posterior, kept } = best ?? (await checkAt(steps));
  return { phase, posterior, kept, checks, steps };
}
