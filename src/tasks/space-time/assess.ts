import { InputError } from '../../data/errors';
import type { Sensors } from '../../data/sensors/sensors';
import { seriesPredictions } from '../../data/series/results';
import { momentsOf } from '../../data/statistics';
import { intervalCalibration } from '../calibration';
import { gaussianScores, meanLogDensity } from '../gaussian-scores';
import { siteMoments } from '../sensors/site-moments';
import type { Effort } from '../task';
import { withoutHidden } from './split';
import type { SpaceTimeEstimate, SpaceTimeModel, SpaceTimeResult, SpaceTimeSplit } from './types';

function scores(
  { values, layout: { sites } }: Sensors,
  visible: Float64Array,
  { mean, sd, logDensity }: SpaceTimeEstimate,
): Pick<SpaceTimeResult, 'metrics' | 'calibration'> {
  const cells = [...values.keys()].filter(
    (cell) => Number.isNaN(visible[cell]) && !Number.isNaN(values[cell]),
  );
  if (cells.length === 0) return { metrics: {} };
  const points = cells.map((cell) => ({ truth: values[cell], mean: mean[cell], sd: sd[cell] }));
  const own = siteMoments(visible, sites.length);
  const metrics = {
    ...gaussianScores(points),
    logDensity: logDensity
      ? momentsOf(cells.map((cell) => logDensity(cell, values[cell]))).mean
      : meanLogDensity(points),
    constantRmse: gaussianScores(cells.map((cell) => ({ truth: values[cell], ...own[cell % sites.length] })))
      .rmse,
  };
  return { metrics, calibration: intervalCalibration(points) };
}

/** Held-out cells are predicted and scored without their values. The others are then answered from every known value. */
export async function assess(
  data: Sensors,
  split: SpaceTimeSplit,
  model: SpaceTimeModel,
  effort: Effort,
): Promise<SpaceTimeResult> {
  const {
    series,
    places,
    values,
    layout: { sites, file },
  } = data;
  const visible = withoutHidden(data, split);
  if (visible.every(Number.isNaN)) throw new InputError(`${file}: every reading is hidden`);
  const blind = await model.predict(visible, effort);
  const needsAll =
    effort === 'full' && !split.isShown && split.heldOut.includes(1) && values.some(Number.isNaN);
  const full = needsAll ? await model.predict(values, effort) : blind;
  if (![blind, full].every(({ mean, sd }) => mean.every(Number.isFinite) && sd.every(Number.isFinite)))
    throw new InputError(`${file}: the predictions overflowed. Lower the learning rate.`);
  const predictions = seriesPredictions(series, effort === 'full' ? sites : [], (row, site) => {
    const cell = places[row] * sites.length + site;
    const { mean, sd } = Number.isNaN(values[cell]) ? full : blind;
    return [mean[cell], sd[cell]];
  });
  const { mean, sd, fields, pictures } = blind;
  return {
    mean,
    sd,
    fields,
    pictures,
    predictions,
    ...scores(data, visible, blind),
    hasSamples: model.draw !== undefined,
    protocol: split.protocol,
    warnings: [...new Set([...(blind.warnings ?? []), ...(full.warnings ?? [])])],
  };
}
