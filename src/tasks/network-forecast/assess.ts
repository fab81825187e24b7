import type { OutputTable } from '../../data/csv';
import { InputError } from '../../data/errors';
import { atSite, type Sensors } from '../../data/sensors/sensors';
import { fileOrder } from '../../data/series/results';
import { intervalCalibration } from '../calibration';
import { gaussianScores, type Scored } from '../gaussian-scores';
import { evenlySpaced } from '../pictures';
import { bestFirst } from '../ranking';
import { siteMoments } from '../sensors/site-moments';
import type { Effort } from '../task';
import { compareEdges, forecastScores } from './scores';
import { historiesOf } from './split';
import type {
  ForecastLook,
  ForecastModel,
  ForecastResult,
  Forecasts,
  ForecastSplit,
  ForecastViews,
} from './types';

/** The origins that are scored are spread evenly, and hold about so many forecast values. */
const ORIGINS = { draft: { most: 8, cells: 20_000 }, full: { most: 6000, cells: 50_000 } };
const FEWEST_SCORED = { draft: 2, full: 200 };
const PATHS_DRAWN = 10;

function scoredOrigins({ trained, known, horizon }: ForecastSplit, sites: number, effort: Effort): number[] {
  if (known === trained) return [];
  const last = Math.max(trained, known - horizon);
  const { most, cells } = ORIGINS[effort];
  const count = Math.min(
    last - trained + 1,
    most,
    Math.max(FEWEST_SCORED[effort], Math.floor(cells / (horizon * sites))),
  );
  return Array.from(evenlySpaced(trained, last, count), Math.round);
}

async function forecastFrom(
  { values, layout: { sites, file } }: Sensors,
  model: ForecastModel,
  origins: readonly number[],
  effort: Effort,
): Promise<Forecasts> {
  if (origins.length === 0) return { mean: new Float64Array(), sd: new Float64Array() };
  const forecasts = await model.forecast(historiesOf(values, sites.length, origins, model.window), effort);
  if (forecasts.mean.every(Number.isFinite) && forecasts.sd.every(Number.isFinite)) return forecasts;
  throw new InputError(`${file}: the forecasts overflowed. Lower the learning rate.`);
}

/** A row for each empty cell, from the readings before it. The steps are cut into stretches of one horizon, counted from the last reading. */
async function answers(
  data: Sensors,
  { known, horizon }: ForecastSplit,
  model: ForecastModel,
): Promise<OutputTable> {
  const {
    series,
    places,
    values,
    layout: { sites },
  } = data;
  const originOf = (step: number): number =>
    Math.max(0, known + horizon * Math.floor((step - known) / horizon));
  const gapsAt = (step: number): number[] =>
    [...sites.keys()].filter((site) => Number.isNaN(values[step * sites.length + site]));
  const asked = fileOrder(series)
    .filter((row) => gapsAt(places[row]).length > 0)
    .map((row) => ({ label: series.labels[row], step: places[row] }));
  // A file that asks for no forecast still gets one.
  if (known === data.steps)
    for (let ahead = 0; ahead < horizon; ahead++) asked.push({ label: `+${ahead + 1}`, step: known + ahead });
  const origins = [...new Set(asked.map(({ step }) => originOf(step)))];
  const placeOf = new Map(origins.map((origin, i) => [origin, i]));
  const { mean, sd } = await forecastFrom(data, model, origins, 'full');
  return {
    header: ['time', 'column', 'mean', 'sd'],
    rows: asked.flatMap(({ label, step }) =>
      (step < data.steps ? gapsAt(step) : [...sites.keys()]).map((site) => {
        const at =
          ((placeOf.get(originOf(step)) ?? 0) * horizon + step - originOf(step)) * sites.length + site;
        return [label, sites[site], mean[at], sd[at]];
      }),
    ),
  };
}

function edgeTable(
  { source, target, weight }: NonNullable<ForecastViews['edges']>,
  sites: readonly string[],
): OutputTable {
  return {
    header: ['source', 'target', 'p'],
    rows: Array.from(bestFirst(weight), (edge) => [sites[source[edge]], sites[target[edge]], weight[edge]]),
  };
}

function horizonTable(byHorizon: readonly Record<string, number>[]): OutputTable {
  const names = [...new Set(byHorizon.flatMap((scores) => Object.keys(scores)))];
  return {
    header: ['horizon', ...names],
    rows: byHorizon.map((scores, h) => [h + 1, ...names.map((name) => scores[name] ?? NaN)]),
  };
}

export async function assess(
  data: Sensors,
  split: ForecastSplit,
  model: ForecastModel,
  effort: Effort,
): Promise<ForecastResult> {
  const {
    values,
    layout: { sites: names, arcs },
  } = data;
  const { trained, known, horizon } = split;
  const sites = names.length;
  const origins = [...scoredOrigins(split, sites, effort), known];
  const { mean, sd } = await forecastFrom(data, model, origins, effort);
  const own = siteMoments(values.subarray(0, trained * sites), sites);
  const points = Array.from({ length: horizon }, (_, h) =>
    origins.flatMap((origin, i) =>
      own.flatMap((constant, site): [Scored, Scored][] => {
        const [truth, at] = [values[(origin + h) * sites + site] ?? NaN, (i * horizon + h) * sites + site];
        return Number.isNaN(truth)
          ? []
          : [
              [
                { truth, mean: mean[at], sd: sd[at] },
                { truth, mean: constant.mean, sd: constant.sd },
              ],
            ];
      }),
    ),
  );
  const byHorizon = points.map((pairs) => forecastScores(pairs.map(([forecast]) => forecast)));
  const [all, constant] = [0, 1].map((which) => gaussianScores(points.flat().map((pair) => pair[which])));
  const views = await model.views?.(effort);
  const edges = views?.edges;
  const verdicts = edges && arcs && compareEdges(edges, arcs, sites);
  const isScored = 'rmse' in all;
  return {
    ...views,
    origins,
    mean,
    sd,
    byHorizon,
    calibration: intervalCalibration(points.flat().map(([forecast]) => forecast)),
    metrics: {
      ...all,
      ...(isScored && { constantRmse: constant.rmse }),
      ...(verdicts && { edgesUnlikeGiven: verdicts.spurious.length + verdicts.missed.length }),
    },
    predictions: effort === 'full' ? await answers(data, split, model) : { header: [], rows: [] },
    tables: {
      ...(isScored && { horizons: horizonTable(byHorizon) }),
      ...(edges && { edges: edgeTable(edges, names) }),
    },
    protocol: isScored
      ? `${horizon} ${horizon > 1 ? 'steps' : 'step'} ahead, from ${origins.length - 1} origins in the last ${known - trained} steps`
      : undefined,
    hasSamples: model.draw !== undefined,
    warnings: [],
  };
}

export async function lookCloser(
  { values, layout: { sites } }: Sensors,
  model: ForecastModel,
  origin: number,
  site: number,
): Promise<ForecastLook> {
  const history = historiesOf(values, sites.length, [origin], model.window);
  const draws = (await model.draw?.(history, PATHS_DRAWN)) ?? [];
  return {
    origin,
    site,
    paths: draws.map((draw) => atSite(draw, sites.length, site)),
    pictures: await model.examine?.(history, site),
  };
}
