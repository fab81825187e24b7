// Known rows and forecasts come from the method's own paths. The network has learned only the gaps that it was trained
// on, and sees no further than a window, so an ensemble smoother on the learned system answers the missing values.
import { marginalAt, sparseGp } from '../../../blocks/gp/sparse';
import { marginalRule } from '../../../blocks/quadrature';
import { constantsLike, evaluate, tensor, type Values } from '../../../engine';
import type { DynamicsModel } from '../../../tasks/dynamics/types';
import type { Picture } from '../../../tasks/pictures';
import type { FitContext } from '../../method';
import { transitionCurve } from '../curve';
import { ensembleModels } from '../ensemble-model';
import { columnOf, estimatesOf, Mixture, PATHS_SHOWN, phasePortrait, targetPaths } from '../paths';
import { withTargets, type Block, type Recorded } from '../recorded';
import { sensorVariance, varianceOf } from '../transition';
import { flowPictures } from './flow-pictures';
import { flowMoments, systemOf } from './model';
import type { Parameters, Prepared } from './objective';
import { forecastSpans, pathSampler, PATHS_AT_ONCE } from './sampler';

/** A long series gets fewer, down to the draft's. */
const PATHS = { draft: PATHS_AT_ONCE, full: 16 * PATHS_AT_ONCE };
const ROWS_TIMES_PATHS = 1_000_000;
const CURVE_NODES = 100;

/** For each target, the rows that are neither known nor part of a forecast. */
function gapsOf(given: Recorded): number[][] {
  const isForecast = new Uint8Array(given.rows);
  for (const span of forecastSpans(given)) isForecast.fill(1, ...span);
  return given.scalings.map((_, j) =>
    [...columnOf(given.mask, j).entries()].flatMap(([row, isKnown]) =>
      isKnown || isForecast[row] ? [] : [row],
    ),
  );
}

function copyRows(rows: readonly number[], from: Float64Array, to: Float64Array): void {
  for (const row of rows) to[row] = from[row];
}

/** The models share their compiled programs. */
export function modelsOf(
  prepared: Prepared,
  like: Parameters,
  name: string,
  context: FitContext,
): (values: Values<Parameters>, ofTraining: () => Picture[]) => DynamicsModel {
  const { recorded, settings, states } = prepared;
  const samplePaths = pathSampler(prepared, like, context);
  const showFlow = flowPictures(prepared, like.system, name, context);
  const smootherOf = ensembleModels(
    recorded,
    { states, like: like.system, systemOf: (system, key) => systemOf(system, key, prepared) },
    context,
  );

  return (values, ofTraining) => ({
    async predict(targets, effort) {
      const given = withTargets(recorded, targets);
      const count = Math.max(PATHS.draft, Math.min(PATHS[effort], Math.floor(ROWS_TIMES_PATHS / given.rows)));
      const mixture = new Mixture(given.rows, states);
      const shown: Block[] = [];
      for await (const path of samplePaths(values, given, count)) {
        mixture.add(path.values);
        if (shown.length < PATHS_SHOWN) shown.push(path);
      }
      const R = await evaluate(
        context.backend,
        sensorVariance(tensor(values.system.logNoiseSd), settings.noiseVariance, recorded),
      );
      const estimates = estimatesOf(recorded, mixture, R, shown);

      const gaps = gapsOf(given);
      if (gaps.some((rows) => rows.length > 0)) {
        const smoothed = await smootherOf([values.system]).predict(targets, effort);
        smoothed.estimates.forEach(({ mean, sd, paths = [] }, j) => {
          const own = estimates[j];
          copyRows(gaps[j], mean, own.mean);
          copyRows(gaps[j], sd, own.sd);
          own.paths = own.paths?.slice(0, paths.length);
          own.paths?.forEach((path, k) => copyRows(gaps[j], paths[k], path));
        });
      }
      const pictures = [...(await showFlow(values.system)), ...ofTraining()];
      return { estimates, pictures: [...pictures, ...phasePortrait(given, mixture.mean, name)] };
    },

    async draw(targets, count) {
      const given = withTargets(recorded, targets);
      const paths: Block[] = [];
      for await (const path of samplePaths(values, given, count)) paths.push(path);
      const draws = targetPaths(recorded, paths);
      const gaps = gapsOf(given);
      if (gaps.some((rows) => rows.length > 0)) {
        const smoothed = await smootherOf([values.system]).draw(targets, count);
        draws.forEach((ofTarget, j) =>
          ofTarget.forEach((path, k) => copyRows(gaps[j], smoothed[j][k], path)),
        );
      }
      return draws;
    },

    transitionAt: transitionCurve(recorded, states, context.backend, (at) => {
      const { gp, q, flow, logProcessSd } = constantsLike(like.system, values.system);
      const f = marginalAt(sparseGp(gp, settings.kernel), q, at);
      return {
        ...flowMoments(flow, f, marginalRule(CURVE_NODES)),
        processVariance: varianceOf(logProcessSd),
      };
    }),
  });
}
