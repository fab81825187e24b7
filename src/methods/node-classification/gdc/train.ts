// Trains one masked network, and keeps the weights whose Monte-Carlo prediction validates best.
import { compileAscent } from '../../../blocks/ascent';
import { compile, constantsLike, evaluate, mean, neg, randomKey, stack, type Tensor } from '../../../engine';
import type { Validated } from '../../../tasks/node-classification/split';
import type { ClassModel, ClassProblem } from '../../../tasks/node-classification/types';
import type { FitContext, Progress } from '../../method';
import { keepBest, type Epochs, type Schedule } from '../selection';
import type { GdcSettings } from '.';
import { learnedRates, type LearnedRate } from './keep-rates';
import { loss } from './loss';
import { equalParts, maskedPasses, vote, type Vote } from './monte-carlo';
import { drawFor, forward, networkFor, newWeights, type Network, type Weights } from './network';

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
  labels: Validated;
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
    { seed, rate, steps: epochs },
  );
  using checking = await compile(backend, start, (state) => {
    const { hidden } = forward(
      network,
      state.layers,
      drawFor(network, state.rates, randomKey(seed, 'variation')),
    );
    const probabilities = mean(maskedPasses(network, state, checkPasses, seed).probabilities, 0);
    return { state, output: { probabilities, variation: stack(hidden.map(totalVariation)) } };
  });

  const checks: Check[] = [];
  let epoch = 0;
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
      return { ...reached, probabilities };
    },
  };
  const best = yield* keepBest(
    steps,
    { ...stage, epochs, epochsPerCheck, validation: labels.validation },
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
