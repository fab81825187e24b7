// Full-batch training that keeps the weights which validate best.
import { compileAscent } from '../../blocks/ascent';
import { compile, neg, type Resumable, type Tensor, type Tree, type Values } from '../../engine';
import { likeliest } from '../../tasks/node-classification/labels';
import { accuracy, logLikelihood } from '../../tasks/node-classification/scores';
import { withValidation } from '../../tasks/node-classification/split';
import type { ClassModel, ClassProblem, Labels } from '../../tasks/node-classification/types';
import { carry } from '../memory';
import type { FitContext, Progress } from '../method';
import { watchTraining, type Report, type Watch } from '../training';

const EPOCHS_PER_PAUSE = 20;

export function fixedModel(probabilities: Float64Array): ClassModel {
  return { predict: async () => ({ probabilities }) };
}

export interface Selection<P extends Tree> extends Pick<Watch<never, never>, 'phase' | 'within'> {
  start: P;
  loss: (parameters: P, key: Tensor, epoch: Tensor) => Tensor;
  /** [nodes, classes] */
  probabilities: (parameters: P) => Tensor;
  rate: number;
  epochs: number;
  /** Without one, the last weights are kept. */
  validation?: Labels;
  criterion?: 'accuracy' | 'likelihood';
  /** It stops after so many epochs without a better validation. */
  patience?: number;
  epochsPerCheck?: number;
}

export interface Selected<P extends Tree> {
  parameters: Values<P>;
  probabilities: Float64Array;
  /** That of the kept weights. */
  epoch: number;
  epochsRun: number;
  values: Record<string, number>;
}

export async function* trainSelecting<P extends Tree>(
  selection: Selection<P>,
  context: FitContext,
): AsyncGenerator<Progress<ClassModel>, Selected<P>, void> {
  const { backend, seed } = context;
  const { start, loss, rate, epochs } = selection;
  using training = await compileAscent(backend, start, (...given) => neg(loss(...given)), {
    seed,
    rate,
    steps: epochs,
  });
  using predictor = await compile(backend, start, (state) => ({
    state,
    output: selection.probabilities(state),
  }));
  const step = {
    ...training,
    async output() {
      const reached = await training.output();
      predictor.assign((state) => state, reached.parameters);
      await predictor.run();
      return { ...reached, probabilities: await predictor.output() };
    },
  };
  return yield* keepBest<P>(step, selection, context);
}

/** Epochs of any kind, and what the weights give after them. */
export interface Epochs<P extends Tree> extends Resumable {
  run: (times: number) => Promise<void>;
  output: () => Promise<{ parameters: Values<P>; objective: Float64Array; probabilities: Float64Array }>;
  /** The latest output's labelling, where that is not each node's most probable class. */
  labels?: () => Labels;
}

export type Schedule = Omit<Selection<Tree>, 'start' | 'loss' | 'probabilities' | 'rate'>;

export async function* keepBest<P extends Tree>(
  step: Epochs<P>,
  selection: Schedule,
  { warn, memory }: FitContext,
): AsyncGenerator<Progress<ClassModel>, Selected<P>, void> {
  const { epochs, validation, criterion = 'accuracy', patience = Infinity, epochsPerCheck = 5 } = selection;
  const loop = carry(
    { memory },
    { epochsRun: 0, score: -Infinity, best: undefined as Omit<Selected<P>, 'epochsRun'> | undefined },
  );

  function report(
    { parameters, probabilities, objective }: Awaited<ReturnType<typeof step.output>>,
    epoch: number,
  ): Report<ClassModel> {
    const values: Record<string, number> = { loss: -objective[0] };
    let score = epoch;
    if (validation) {
      values.validationAccuracy = accuracy(
        step.labels?.() ?? likeliest(probabilities, probabilities.length / validation.length),
        validation,
      );
      const likelihood = logLikelihood(probabilities, validation);
      // The likelihood only breaks ties of the accuracy.
      score = criterion === 'accuracy' ? values.validationAccuracy + 1e-7 * likelihood : likelihood;
    }
    loop.epochsRun = epoch;
    if (!loop.best || score > loop.score)
      [loop.best, loop.score] = [{ parameters, probabilities, epoch, values }, score];
    return { values, model: fixedModel(loop.best.probabilities) };
  }

  yield* watchTraining(step, {
    phase: selection.phase,
    within: selection.within,
    steps: epochs,
    stepsPerReport: epochsPerCheck,
    stepsPerPause: EPOCHS_PER_PAUSE,
    cure: 'Lower the learning rate.',
    warn,
    memory,
    report,
    isDone: () => loop.epochsRun - (loop.best?.epoch ?? 0) >= patience,
  });
  return { ...(loop.best as NonNullable<typeof loop.best>), epochsRun: loop.epochsRun };
}

/** What a saved model holds. */
export interface Chosen<P extends Tree> extends Pick<Selected<P>, 'parameters' | 'values'> {
  steps: number;
}

/**
 * Validation chooses the number of epochs. If its labels were drawn from the known ones, the model then learns from them all.
 * `later` steps of the run follow these.
 */
export async function* chooseThenRetrain<P extends Tree>(
  problem: ClassProblem,
  train: (labels: Labels, schedule: Schedule) => AsyncGenerator<Progress<ClassModel>, Selected<P>, void>,
  {
    epochs,
    patience,
    criterion,
    later = 0,
  }: Pick<Schedule, 'epochs' | 'patience' | 'criterion'> & { later?: number },
  seed: number,
): AsyncGenerator<Progress<ClassModel>, Chosen<P>, void> {
  const { training, validation, isDrawn } = withValidation(problem, seed);
  const within = { before: 0, total: (isDrawn ? 2 : 1) * epochs + later };
  const chosen = yield* train(training, {
    phase: 'Training',
    within,
    epochs,
    patience,
    validation,
    criterion,
  });
  const steps = chosen.epochsRun + (isDrawn ? chosen.epoch : 0);
  const again = {
    phase: 'Training on every known label',
    within: { before: chosen.epochsRun, total: steps + later },
    epochs: chosen.epoch,
  };
  const { parameters } = isDrawn ? yield* train(problem.known, again) : chosen;
  return { parameters, steps, values: { ...chosen.values, epoch: chosen.epoch } };
}
