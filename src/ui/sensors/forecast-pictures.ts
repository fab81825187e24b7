import type { Sensors } from '../../data/sensors/sensors';
import { Z_90 } from '../../tasks/gaussian-scores';
import type { ForecastLook, ForecastResult } from '../../tasks/network-forecast/types';
import { bandAround, evenlySpaced, type Layer, type Picture } from '../../tasks/pictures';
import { curvesOf, type Contender } from '../cells/contenders';

const FEWEST_PAST_STEPS = 24;
const SCORES = { coverage90: 'share inside the 90% band', mae: 'MAE', rmse: 'RMSE', crps: 'CRPS' };

/** One site around the origin with this place among the results'. */
export function fanPicture(
  { values, layout: { sites } }: Sensors,
  contenders: readonly Contender<ForecastResult>[],
  place: number,
  site: number,
  look?: ForecastLook,
): Picture {
  const { origins = [], byHorizon: { length: horizon } = [] } = contenders[0].result ?? {};
  const origin = origins[place];
  const ahead = evenlySpaced(1, horizon, horizon);
  const past = Math.max(FEWEST_PAST_STEPS, 2 * horizon);
  const readings = (x: Float64Array): Pick<Layer, 'x' | 'y'> => ({
    x,
    y: x.map((offset) => values[(origin + offset - 1) * sites.length + site] ?? NaN),
  });
  // A band over one step needs some width.
  const x = horizon > 1 ? ahead : Float64Array.of(0.6, 1.4);
  const over = (all: Float64Array, at: number): Float64Array =>
    x.map((_, h) => all[(at * horizon + Math.min(h, horizon - 1)) * sites.length + site]);
  const forecasts = contenders.flatMap(({ title, result }, tone): Layer[] => {
    const at = result?.origins.indexOf(origin) ?? -1;
    if (!result || at < 0) return [];
    const mean = over(result.mean, at);
    return [
      tone === 0
        ? { label: `${title}, 90% band`, x, ...bandAround(mean, over(result.sd, at), Z_90) }
        : { label: title, x, y: mean, tone },
    ];
  });
  const paths = look?.origin === origin && look.site === site ? look.paths : [];
  return {
    title: `Site ${sites[site]}`,
    xLabel: 'steps after the last reading',
    yLabel: '',
    isMain: true,
    frames: [
      {
        layers: [
          ...paths.map((y): Layer => ({ x: ahead, y, style: 'faint' })),
          ...forecasts,
          { label: 'past', ...readings(evenlySpaced(1 - past, 0, past)), tone: 'data' },
          { label: 'truth', ...readings(ahead), tone: 'truth', style: 'dots' },
        ],
      },
    ],
  };
}

export function horizonPictures(contenders: readonly Contender<ForecastResult>[]): Picture[] {
  const scored = contenders[0].result?.byHorizon.filter((scores) => 'rmse' in scores) ?? [];
  if (scored.length < 2) return [];
  const frames = Object.entries(SCORES).map(([name, label]) => ({
    label,
    layers: curvesOf(contenders, ({ byHorizon }) => ({
      x: byHorizon.map((_, h) => h + 1),
      y: byHorizon.map((scores) => scores[name] ?? NaN),
    })),
  }));
  const axes = { xLabel: 'steps ahead', yLabel: '', slider: 'Score' };
  return [
    { ...axes, title: 'Error by horizon', frames: frames.slice(1) },
    {
      ...axes,
      title: 'Coverage by horizon',
      yLabel: SCORES.coverage90,
      frames: [
        {
          layers: [
            { x: [1, scored.length], y: [0.9, 0.9], style: 'dashed', tone: 'data' },
            ...frames[0].layers,
          ],
        },
      ],
    },
  ];
}
