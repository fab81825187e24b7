// Trains one masked network, and keeps the weights whose Monte-Carlo prediction validates best.
import { compileAscent } from '../../../blocks/ascent';
import {
  compile,
  constantsLike,
  evaluate,
  neg,
  randomKey,
  stack,
  type Tensor,
  type Values,
} from '../../../engine';
import type { ClassModel, ClassProblem, Labels } from '../../../tasks/node-classification/types';
import { carry, learn } from '../../memory';
import type { FitContext, Progress } from '../../method';
import { keepBest, type Epochs, type Schedule } from '../selection';
import type { GdcSettings } from '.';
import { learnedRates, type KeepRates, type LearnedRate } from './keep-rates';
import { loss } from './loss';
import { equalParts, maskedPasses, vote, type Vote } from './monte-carlo';
import { drawFor, forward, networkFor, newWeights, type Network, type Weights } from './network';

/** Accuracy swings from epoch to epoch, so a run that cannot validate must come to rest. */
const FINAL_RATE_SHARE = 0.02;
const EPOCHS_PER_LOOK = 20;

export interface Check {
  epoch: number;
  rates: LearnedRate[];
  /** Of each hidden layer, in one masked pass. */
  variation: Float64Array;
}

export interface Trained extends Vote {
  network: Network;
  weights: Weights;
  /** The class probabilities of each pass, and one of its masks. */
  passes: Float64Array[];
  masks?: Float64Array[];
  checks: Check[];
  kept: Check;
  values: Record<string, number>;
}

/** What the networks of one run share. */
export interface Trial {
  problem: ClassProblem;
  /** Without validation labels, the last weights are kept. */
  labels: { training: Labels; validation?: Labels };
  totalVariation: (h: Tensor) => Tensor;
  context: FitContext;
}

/** What a saved model holds of one network. */
interface Learned {
  parameters: Values<Weights>;
  checks: (Omit<Check, 'rates'> & { rates: Values<KeepRates> })[];
  epoch: number;
  values: Record<string, number>;
}

type Stage = Pick<Schedule, 'phase' | 'within'>;

async function* descend(
  { problem, labels, totalVariation, context }: Trial,
  network: Network,
  start: Weights,
  stage: Stage,
): AsyncGenerator<Progress<ClassModel>, Learned, void> {
  const { backend, seed } = context;
  const { epochs, rate, epochsPerCheck, checkPasses } = network.settings;
  using training = await compileAscent(
    backend,
    start,
    (weights, key, epoch) => neg(loss(network, weights, labels.training, key, epoch)),
    { seed, rate, steps: epochs, finalShare: labels.validation ? 1 : FINAL_RATE_SHARE },
  );
  using checking = await compile(backend, start, (state) => {
    const { hidden } = forward(
      network,
      state.layers,
      drawFor(network, state.rates, randomKey(seed, 'variation')),
    );
    const { probabilities } = maskedPasses(network, state, checkPasses, seed);
    return { state, output: { probabilities, variation: stack(hidden.map(totalVariation)) } };
  });

  const loop = carry(context, { epoch: 0, checks: [] as Learned['checks'] });
  let latest!: Vote;
  const steps: Epochs<Weights> = {
    ...training,
    run(times) {
      loop.epoch += times;
      return training.run(times);
    },
    async output() {
      const reached = await training.output();
      checking.assign((state) => state, reached.parameters);
      await checking.run();
      const { probabilities, variation } = await checking.output();
      loop.checks.push({ epoch: loop.epoch, rates: reached.parameters.rates, variation });
      latest = vote(equalParts(probabilities, checkPasses), problem.classes.length);
      return { ...reached, probabilities: latest.probabilities };
    },
    labels: () => latest.labels,
  };
  const best = yield* keepBest(
    steps,
    {
      ...stage,
      epochs,
      epochsPerCheck: labels.validation ? epochsPerCheck : EPOCHS_PER_LOOK,
      validation: labels.validation,
    },
    context,
  );
  const { parameters, epoch, epochsRun, values } = best;
  return { parameters, epoch, values, checks: loop.checks.filter((check) => check.epoch <= epochsRun) };
}

/** `name` tells it from the run's other networks. */
export async function* train(
  trial: Trial,
  settings: GdcSettings,
  name: string,
  stage: Stage,
): AsyncGenerator<Progress<ClassModel>, Trained, void> {
  const { problem, context } = trial;
  const { backend, seed } = context;
  const network = networkFor(problem, settings);
  const start = newWeights(network, seed);
  const best = yield* learn(context, name, () => descend(trial, network, start, stage));
  const checks = best.checks.map((check) => ({ ...check, rates: learnedRates(check.rates) }));
  const weights = constantsLike(start, best.parameters);
  const drawn = await evaluate(backend, maskedPasses(network, weights, settings.passes, seed));
  const passes = equalParts(drawn.probabilities, settings.passes);
  return {
    ...vote(passes, problem.classes.length),
    network,
    weights,
    passes,
    masks: drawn.mask && equalParts(drawn.mask, settings.passes),
    checks,
    kept: checks[checks.findIndex((check) => check.epoch === best.epoch)],
    values: { ...best.values, epoch: best.epoch },
  };
}
