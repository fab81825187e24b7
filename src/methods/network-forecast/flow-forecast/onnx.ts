import { mixtureOf } from '../../../blocks/distributions';
import {
  constantsLike,
  permuteAxes,
  randomKey,
  reshape,
  sqrt,
  square,
  type OnnxNetwork,
  type Tensor,
  type Values,
} from '../../../engine';
import { forecastOnnx } from '../onnx';
import type { Network } from './cells';
import type { FlowModel } from './model';
import { drawNoise, rollout, sitesFirst } from './rollout';

const asOneWindow = (x: Tensor): Tensor => sitesFirst(reshape(x, x.shape.toSpliced(1, 0, 1)));

export function flowOnnx(
  { problem, settings, scaling, walks, start }: FlowModel,
  network: Values<Network>,
  seed: number,
): OnnxNetwork {
  const [sites, { horizon }, { history, particles }] = [problem.sites.length, problem, settings];
  return forecastOnnx(problem, {
    description: 'Filters a window of readings with the particles, and runs them on into a forecast.',
    scaling,
    history,
    readsEveryStep: true,
    key: randomKey(seed, 'forecast 0'),
    // A rounding error could resample another particle.
    isPrecise: settings.update === 'bootstrap',
    forward({ held, seen, context }, key) {
      const past = { y: asOneWindow(held), seen: asOneWindow(seen), context: asOneWindow(context) };
      const noise = drawNoise(key, [sites, 1, particles], horizon, settings);
      const ahead = rollout(constantsLike(start, network), walks, past, noise, settings);
      const [centre, sd, samples] = [ahead.centre, ahead.sd, ahead.sample].map((x) =>
        permuteAxes(reshape(x, [horizon, sites, particles]), [2, 0, 1]),
      );
      const { mean, variance } = mixtureOf(centre, square(sd));
      return { mean, sd: sqrt(variance), samples };
    },
  });
}
