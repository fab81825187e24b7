// Trains one masked network, and keeps the weights whose Monte-Carlo prediction validates best.
import { compileAscent } from '../../../blocks/ascent';
import { compile, constantsLike, evaluate, neg, randomKey, stack, type Tensor } from '../../../engine';
import type { ClassModel, ClassProblem, Labels } from '../../../tasks/node-classification/types';
import type { FitContext, Progress } from '../../method';
import { keepBest, type Epochs, type Schedule } from '../selection';
import type { GdcSettings } from '.';
import { learnedRates, type LearnedRate } from './keep-rates';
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

export async function* train(
  { problem, labels, totalVariation, context: { backend, seed, warn } }: Trial,
  settings: GdcSettings,
  stage: Pick<Schedule, 'phase' | 'within'>,
): AsyncGenerator<Progress<ClassModel>, Trained, void> {
  const { epochs, rate, epochsPerCheck, checkPasses } = settings;
  const network = networkFor(problem, settings);
  const start = newWeights(network, seed);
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

  const checks: Check[] = [];
  let epoch = 0;
  let latest!: Vote;
  const steps: Epochs<Weights> = {
    run(times) {
      epoch += times;
      return training.run(times);
    },
    async output() {
      const reached = await training.output();
      checking.assign((state) => state, reached.parameters);
      await checking.run();
      const { probabilities, variation } = await checking.output();
      checks.push({ epoch, rates: learnedRates(reached.parameters.rates), variation });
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
    warn,
  );

  const drawn = await evaluate(
    backend,
    maskedPasses(network, constantsLike(start, best.parameters), settings.passes, seed),
  );
  const passes = equalParts(drawn.probabilities, settings.passes);
  return {
    ...vote(passes, problem.classes.length),
    network,
    passes,
    masks: drawn.mask && equalParts(drawn.mask, settings.passes),
    checks: checks.filter((check) => check.epoch <= best.epochsRun),
    kept: checks[checks.findIndex((check) => check.epoch === best.epoch)],
    values: { ...best.values, epoch: best.epoch },
  };
}
