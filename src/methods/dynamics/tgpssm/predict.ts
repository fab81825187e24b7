// The training rows and the forecast after them come from the method's own paths. Its network is fitted to the training
// windows, and on others it errs by far more than it claims, so an ensemble smoother on the learned system answers the rest.
import { marginalAt, sparseGp } from '../../../blocks/gp/sparse';
import { marginalRule } from '../../../blocks/quadrature';
import { range } from '../../../data/vectors';
import { constantsLike, evaluate, tensor, type Values } from '../../../engine';
import type { DynamicsModel } from '../../../tasks/dynamics/types';
import type { Picture } from '../../../tasks/pictures';
import type { FitContext } from '../../method';
import { transitionCurve } from '../curve';
import { ensembleModels } from '../ensemble-model';
import { copyRows, estimatesOf, Mixture, PATHS_SHOWN, phasePortrait, targetPaths } from '../paths';
import { agreeOver, tailsOf, tile, withTargets, type Block, type Recorded } from '../recorded';
import { sensorVariance, varianceOf } from '../transition';
import { flowPictures } from './flow-pictures';
import { flowMoments, systemOf } from './model';
import type { Parameters, Prepared } from './objective';
import { pathSampler, PATHS_AT_ONCE } from './sampler';

/** A long series gets fewer, down to the draft's. */
const PATHS = { draft: PATHS_AT_ONCE, full: 16 * PATHS_AT_ONCE };
const ROWS_TIMES_PATHS = 1_000_000;
const CURVE_NODES = 100;

/** For each target, the rows that the method's own paths cannot answer: gaps, and all that rests on other readings. */
function rowsToSmooth({ recorded, length }: Prepared, given: Recorded): number[][] {
  const { width } = recorded.y;
  const [isInferred, isForecast] = [new Uint8Array(given.rows), new Uint8Array(given.rows)];
  for (const window of tile(recorded.spans, length))
    isInferred.fill(Number(agreeOver(given, recorded, window)), ...window);
  for (const [from, to] of tailsOf(recorded))
    if (isInferred[from - 1] && agreeOver(given, recorded, [from, to])) isForecast.fill(1, from, to);
  return given.scalings.map((_, j) =>
    range(given.rows).filter(
      (row) => !isForecast[row] && !(isInferred[row] && given.mask.values[row * width + j]),
    ),
  );
}

/** The models share their compiled programs. On another series than that of training, the smoother answers every row. */
export function modelsOf(
  prepared: Prepared,
  like: Parameters,
  name: string,
  context: FitContext,
  isTrainingSeries: boolean,
): (values: Values<Parameters>, ofTraining: () => Picture[]) => DynamicsModel {
  const { recorded, settings, states } = prepared;
  const smootherOf = ensembleModels(
    recorded,
    { states, like: like.system, systemOf: (system, key) => systemOf(system, key, prepared) },
    context,
  );

  const curveOf = (values: Values<Parameters>): DynamicsModel['transitionAt'] =>
    transitionCurve(recorded, states, context.backend, (at) => {
      const { gp, q, flow, logProcessSd } = constantsLike(like.system, values.system);
      const f = marginalAt(sparseGp(gp, settings.kernel), q, at);
      return {
        ...flowMoments(flow, f, marginalRule(CURVE_NODES)),
        processVariance: varianceOf(logProcessSd),
      };
    });
  if (!isTrainingSeries)
    return (values) => ({ ...smootherOf([values.system]), transitionAt: curveOf(values) });

  const samplePaths = pathSampler(prepared, like, context);
  const showFlow = flowPictures(prepared, like.system, name, context);
  return (values, ofTraining) => ({
    async predict(targets, effort) {
      const given = withTargets(recorded, targets);
      const count = Math.max(PATHS.draft, Math.min(PATHS[effort], Math.floor(ROWS_TIMES_PATHS / given.rows)));
      const mixture = new Mixture(given.rows, states);
      const shown: Block[] = [];
      for await (const path of samplePaths(values, count)) {
        mixture.add(path.values);
        if (shown.length < PATHS_SHOWN) shown.push(path);
      }
      const R = await evaluate(
        context.backend,
        sensorVariance(tensor(values.system.logNoiseSd), settings.noiseVariance, recorded),
      );
      const estimates = estimatesOf(recorded, mixture, R, shown);

      const others = rowsToSmooth(prepared, given);
      if (others.some((rows) => rows.length > 0)) {
        const smoothed = await smootherOf([values.system]).predict(targets, effort);
        smoothed.estimates.forEach(({ mean, sd, paths = [] }, j) => {
          const own = estimates[j];
          copyRows(others[j], mean, own.mean);
          copyRows(others[j], sd, own.sd);
          own.paths = own.paths?.slice(0, paths.length);
          own.paths?.forEach((path, k) => copyRows(others[j], paths[k], path));
        });
      }
      const pictures = [...(await showFlow(values.system)), ...ofTraining()];
      return { estimates, pictures: [...pictures, ...phasePortrait(recorded, mixture.mean, name)] };
    },

    async draw(targets, count) {
      const given = withTargets(recorded, targets);
      const paths: Block[] = [];
      for await (const path of samplePaths(values, count)) paths.push(path);
      const draws = targetPaths(recorded, paths);
      const others = rowsToSmooth(prepared, given);
      if (others.some((rows) => rows.length > 0)) {
        const smoothed = await smootherOf([values.system]).draw(targets, count);
        draws.forEach((ofTarget, j) =>
          ofTarget.forEach((path, k) => copyRows(others[j], smoothed[j][k], path)),
        );
      }
      return draws;
    },

    transitionAt: curveOf(values),
  });
}
