// Trains on the observed graph, then on inferred ones, and averages the predictions of the last epochs.
import { relativeWeights, type Graph } from '../../../data/graph';
import { together, variablesOf } from '../../../engine';
import { likeliest } from '../../../tasks/node-classification/labels';
import { accuracy } from '../../../tasks/node-classification/scores';
import type { ClassModel, ClassProblem } from '../../../tasks/node-classification/types';
import { mapYields } from '../../map-yields';
import { track } from '../../memory';
import type { FitContext, Progress } from '../../method';
import { fixedModel } from '../selection';
import { watchTraining } from '../../training';
import type { Inference } from './inference';
import { newNetwork } from './network';
import type { Sample } from './onnx';
import { adjacencyPictures } from './pictures';
import type { BgcnSettings } from '.';

type Reached = { objective: Float64Array; probabilities: Float64Array };

export interface Trained {
  model: ClassModel;
  probabilities: Float64Array;
  /** Those of the GCN before any graph was inferred. */
  plain: Float64Array;
  lastGraph: Graph;
  lastSample: Sample;
}

function runningMean(mean: Float64Array | undefined, next: Float64Array, count: number): Float64Array {
  if (mean) for (let i = 0; i < next.length; i++) next[i] = mean[i] + (next[i] - mean[i]) / count;
  return next;
}

/** The same work, with an interlude before it starts and after each of its reports. */
async function* interleaved<Report, Result>(
  work: AsyncIterator<Report, Result, void>,
  interlude: () => AsyncIterable<Report>,
): AsyncGenerator<Report, Result, void> {
  try {
    for (;;) {
      yield* interlude();
      const next = await work.next();
      if (next.done) return next.value;
      yield next.value;
    }
  } finally {
    await work.return?.();
  }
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
  const watch = { cure: 'Lower the learning rate.', warn: context.warn, memory: context.memory };
  const valuesOf = ({ objective, probabilities }: Reached): Record<string, number> => ({
    loss: -objective[0],
    ...(validation && { validationAccuracy: accuracy(likeliest(probabilities, classes.length), validation) }),
  });

  using network = newNetwork(problem, settings, context);
  using _tracked = track(context, network);
  const loop = {
    loss: NaN,
    epoch: 0,
    graph: observed,
    means: {} as { observed?: Float64Array; drawn?: Float64Array },
  };
  const current = (): Promise<Float64Array> => network.predict(observed);
  const reached = async (mean?: Float64Array): Promise<Reached> => ({
    objective: Float64Array.of(-loop.loss),
    probabilities: mean ?? (await current()),
  });

  const { output: plain } = yield* watchTraining(
    {
      ...variablesOf(loop),
      async run(epochs) {
        loop.loss = await network.train(observed, epochs);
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
  const runEpoch = async (): Promise<void> => {
    const { means } = loop;
    loop.graph = await posterior.draw(loop.epoch++, means.drawn);
    loop.loss = await network.train(loop.graph, 1);
    const count = loop.epoch - Math.max(0, inferredEpochs - samples);
    if (count < 1) return;
    means.drawn = runningMean(means.drawn, await network.predict(loop.graph, mode), count);
    if (posterior.predictsOn === 'observed')
      means.observed = runningMean(means.observed, await network.predict(observed, mode), count);
  };
  const stage = 'Training on inferred graphs';
  const watched = watchTraining(
    {
      ...together(posterior, variablesOf(loop)),
      async run(epochs) {
        for (let i = 0; i < epochs; i++) await runEpoch();
      },
      output: () => reached(loop.means[posterior.predictsOn]),
    },
    {
      ...watch,
      phase: stage,
      steps: inferredEpochs,
      stepsPerPause: posterior.prepare && 1,
      within: { before: observedEpochs, total },
      report: (latest) => ({ values: valuesOf(latest), model: modelOf(latest.probabilities, loop.graph) }),
    },
  );
  const { output } = yield* interleaved(watched, async function* () {
    for await (const { epoch, phase = stage } of posterior.prepare?.(current) ?? [])
      yield { phase, step: observedEpochs + epoch, steps: total };
  });
  const { probabilities } = output;
  return {
    model: modelOf(probabilities, loop.graph),
    probabilities,
    plain: plain.probabilities,
    lastGraph: loop.graph,
    lastSample: {
      weights: network.weights(),
      graph: posterior.predictsOn === 'drawn' ? loop.graph : observed,
    },
  };
}
