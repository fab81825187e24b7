// One compiled update: a batch of windows, a fresh graph for each, and Adam.
import { fadingRate } from '../../../blocks/ascent';
import {
  adamStart,
  adamStep,
  addAll,
  compile,
  div,
  grad,
  leavesOf,
  mapTree,
  maximum,
  mean,
  minimum,
  neg,
  randomKey,
  split,
  square,
  sub,
  type AdamState,
  type Backend,
  type Program,
  type Tensor,
  type Tree,
} from '../../../engine';
import type { ForecastProblem } from '../../../tasks/network-forecast/types';
import { windowsOf } from './batch';
import type { GraphModel, Parameters } from './model';
import { randomOrigins, stepsLearnedFrom } from '../windows';
import type { GraphLearningSettings } from '.';

const LARGEST_GRADIENT_ENTRY = 0.5;
const FINAL_RATE_SHARE = 0.1;
const SPREAD_RATE = 0.01;

type State = { adams: { [Part in keyof Parameters]: AdamState<Parameters[Part]> }; key: Tensor };
export type Reached = { parameters: Parameters; objective: Tensor; gradientVariance: Tensor };

export function compileTraining(
  backend: Backend,
  problem: ForecastProblem,
  model: GraphModel,
  start: Parameters,
  { history, batch, steps, rate, graphRate, mode }: GraphLearningSettings,
  seed: number,
): Promise<Program<State, Reached>> {
  const learned = stepsLearnedFrom(problem);
  const windowsAt = windowsOf(problem, learned, model.scaling, history);
  const adams = {
    graph: adamStart(start.graph),
    predictor: adamStart(start.predictor),
    spread: adamStart(start.spread),
  };
  return compile(
    backend,
    { adams, key: randomKey(seed, 'training') },
    ({ adams: { graph, predictor, spread }, key }) => {
      const [next, originKey, graphKey] = split(key, 3);
      const windows = windowsAt(randomOrigins(originKey, batch, learned, history));
      const parameters = {
        graph: graph.parameters,
        predictor: predictor.parameters,
        spread: spread.parameters,
      };
      let error = graph.steps;
      const gradient = grad((at: Parameters) => {
        const loss = model.loss(at, windows, graphKey);
        ({ error } = loss);
        return loss.total;
      })(parameters);
      const stepped = <P extends Tree>(
        adam: AdamState<P>,
        own: P,
        size: number,
        finalShare = FINAL_RATE_SHARE,
      ): AdamState<P> =>
        adamStep(
          adam,
          mapTree(own, (leaf) => minimum(maximum(leaf, -LARGEST_GRADIENT_ENTRY), LARGEST_GRADIENT_ENTRY)),
          { rate: fadingRate(adam.steps, { rate: size, steps, finalShare }) },
        );
      const after = {
        graph: stepped(graph, gradient.graph, graphRate, 1),
        predictor: mode === 'identification' ? predictor : stepped(predictor, gradient.predictor, rate),
        spread: stepped(spread, gradient.spread, SPREAD_RATE),
      };
      // The square distance of the scores' gradient from its running mean.
      const running = leavesOf(graph.firstMoment);
      const distances = leavesOf(gradient.graph).map((leaf, i) => mean(square(sub(leaf, running[i]))));
      const output = {
        graph: after.graph.parameters,
        predictor: after.predictor.parameters,
        spread: after.spread.parameters,
      };
      return {
        state: { adams: after, key: next },
        output: {
          parameters: output,
          objective: neg(error),
          gradientVariance: div(addAll(...distances), distances.length),
        },
      };
    },
  );
}
