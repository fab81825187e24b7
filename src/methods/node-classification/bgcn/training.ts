// Trains on the observed graph, then on inferred ones, and averages the predictions of the last epochs.
import { relativeWeights, type Graph } from '../../../data/graph';
import { likeliest } from '../../../tasks/node-classification/labels';
import { accuracy } from '../../../tasks/node-classification/scores';
import type { ClassModel, ClassProblem } from '../../../tasks/node-classification/types';
import type { FitContext, Progress } from '../../method';
import { fixedModel } from '../selection';
import { watchTraining } from '../../training';
import type { Inference } from './inference';
import { mapYields } from '../../map-yields';
import { newNetwork } from './network';
import { adjacencyPictures } from './pictures';
import type { BgcnSettings } from '.';

type Reached = { objective: Float64Array; probabilities: Float64Array };

export interface Trained {
  model: ClassModel;
  probabilities: Float64Array;
  /** Those of the GCN before any graph was inferred. */
  plain: Float64Array;
  lastGraph: Graph;
}

function runningMean(mean: Float64Array | undefined, next: Float64Array, count: number): Float64Array {
  if (mean) for (let i = 0; i < next.length; i++) next[i] = mean[i] + (next[i] - mean[i]) / count;
  return next;
}

export async function* trainBayesian(
  given: ClassProblem,
  infer: Inference,
  settings: BgcnSettings,
  context: FitContext,
): AsyncGenerator<Progress<ClassModel>, Trained, void> {
  const { observedEpochs, inferredEpochs, samples } = settings;
  const problem = { ...given, graph: { ...given.graph, weight: relativeWeights(given.graph) } };
  const { graph: observed, classes, validation } = problem;
  const total = observedEpochs + inferredEpochs;
  const watch = { cure: 'Lower the learning rate.', warn: context.warn };
  const valuesOf = ({ objective, probabilities }: Reached): Record<string, number> => ({
    loss: -objective[0],
    ...(validation && { validationAccuracy: accuracy(likeliest(probabilities, classes.length), validation) }),
  });

  using network = newNetwork(problem, settings, context);
  let loss = NaN;
  const current = (): Promise<Float64Array> => network.predict(observed);
  const reached = async (mean?: Float64Array): Promise<Reached> => ({
    objective: Float64Array.of(-loss),
    probabilities: mean ?? (await current()),
  });

  const { output: plain } = yield* watchTraining(
    {
      async run(epochs) {
        loss = await network.train(observed, epochs);
      },
      output: reached,
    },
    {
      ...watch,
      phase: 'Training on the observed graph',
      steps: observedEpochs,
      within: { before: 0, total },
      report: (output) => ({ values: valuesOf(output), model: fixedModel(output.probabilities) }),
    },
  );

  using posterior = yield* mapYields(infer(problem, plain.probabilities, context), (phase) => ({
    phase,
    step: observedEpochs,
    steps: total,
  }));
  const modelOf = (probabilities: Float64Array, inferred: Graph): ClassModel => ({
    predict: async (_, effort) => ({
      probabilities,
      films: [posterior.film()],
      pictures: adjacencyPictures(problem, inferred, likeliest(probabilities, classes.length)),
      lists: effort === 'full' ? posterior.lists() : undefined,
    }),
  });

  const mode = settings.monteCarloDropout ? 'dropped' : 'plain';
  const means: { observed?: Float64Array; drawn?: Float64Array } = {};
  let [epoch, drawn] = [0, observed];
  const runEpoch = async (): Promise<void> => {
    drawn = await posterior.draw(epoch++, { current, onDrawn: means.drawn });
    loss = await network.train(drawn, 1);
    const count = epoch - Math.max(0, inferredEpochs - samples);
    if (count < 1) return;
    means.drawn = runningMean(means.drawn, await network.predict(drawn, mode), count);
    if (posterior.predictsOn === 'observed')
      means.observed = runningMean(means.observed, await network.predict(observed, mode), count);
  };
  const { output } = yield* watchTraining(
    {
      async run(epochs) {
        for (let i = 0; i < epochs; i++) await runEpoch();
      },
      output: () => reached(means[posterior.predictsOn]),
    },
    {
      ...watch,
      phase: 'Training on inferred graphs',
      steps: inferredEpochs,
      within: { before: observedEpochs, total },
      report: (latest) => ({ values: valuesOf(latest), model: modelOf(latest.probabilities, drawn) }),
    },
  );
  const { probabilities } = output;
  return {
    model: modelOf(probabilities, drawn),
    probabilities,
    plain: plain.probabilities,
    lastGraph: drawn,
  };
}
