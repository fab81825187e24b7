import { mixtureOf } from '../../../blocks/distributions';
import {
  column,
  constantsLike,
  mul,
  randomKey,
  split,
  sqrt,
  square,
  stack,
  transpose,
  type OnnxNetwork,
  type Values,
} from '../../../engine';
import type { ForecastProblem } from '../../../tasks/network-forecast/types';
import { forecastOnnx } from '../onnx';
import { asRowsOf } from './batch';
import type { GraphModel, Parameters } from './model';
import type { GraphLearningSettings } from '.';

/** `factors` calibrate the sd at each horizon. */
export function graphForecastOnnx(
  problem: ForecastProblem,
  model: GraphModel,
  { history, graphDraws, scorer }: GraphLearningSettings,
  { parameters, factors }: { parameters: Values<Parameters>; factors: readonly number[] },
  seed: number,
): OnnxNetwork {
  return forecastOnnx(problem, {
    description: `Forecasts from a window of readings, over ${graphDraws > 0 ? 'drawn graphs' : 'the central graph'}.`,
    scaling: model.scaling,
    history,
    readsEveryStep: false,
    key: randomKey(seed, 'graphs'),
    // A rounding error could pick another neighbour.
    isPrecise: graphDraws > 0 || scorer === 'input',
    forward({ held, seen, context }, key) {
      const batch = { past: transpose(held), seen: transpose(seen), context: asRowsOf(context) };
      const draws = (graphDraws > 0 ? split(key, graphDraws) : [undefined]).map((own) =>
        model.forecast(constantsLike(model.start, parameters), batch, own),
      );
      const [centres, spreads] = (['mean', 'spread'] as const).map((part) =>
        stack(draws.map((draw) => transpose(draw[part]))),
      );
      const { mean, variance } = mixtureOf(centres, square(spreads));
      return { mean, sd: mul(sqrt(variance), column(factors)) };
    },
  });
}
