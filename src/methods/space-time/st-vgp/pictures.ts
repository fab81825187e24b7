import { logistic } from '../../../data/statistics';
import type { Values } from '../../../engine';
import { evenlySpaced, type Layer, type Picture } from '../../../tasks/pictures';
import { LEAST_VARIANCE, type Parameters } from './prior';
import type { Units } from './units';

export type History = { step: number; parameters: Values<Parameters> }[];

/** The time scale is in steps and the lengths in the positions' unit. Variances are of standardised readings, or of log rates. */
export function learnedValues(
  { logTimeScale, logLengths, logVariance, logNoise, ownShare, likenessShare, twoScales }: Values<Parameters>,
  { reach, isCount }: Units,
): Record<string, number> {
  return {
    timeScale: Math.exp(logTimeScale[0]),
    ...(twoScales && {
      fastTimeScale: Math.exp(logTimeScale[0]) / (1 + Math.exp(twoScales.logExcess[0])),
      smoothness: Math.cos(twoScales.angle[0]),
    }),
    lengthX: reach * Math.exp(logLengths[0]),
    lengthY: reach * Math.exp(logLengths[1]),
    signalVariance: Math.exp(logVariance[0]) + LEAST_VARIANCE,
    ...(!isCount && { noiseVariance: Math.exp(logNoise[0]) + LEAST_VARIANCE }),
    ...(ownShare && { ownShare: logistic(ownShare[0]) }),
    ...(likenessShare && { likenessShare: logistic(likenessShare[0]) }),
  };
}

function maternCurve(length: number, farthest: number, height = 1): Pick<Layer, 'x' | 'y'> {
  const x = evenlySpaced(0, farthest, 60);
  return {
    x,
    y: x.map((distance) => (Math.sqrt(3) * distance) / length).map((r) => height * (1 + r) * Math.exp(-r)),
  };
}

function twoScaleCurve({
  timeScale,
  fastTimeScale,
  smoothness,
}: Record<string, number>): Pick<Layer, 'x' | 'y'> {
  const x = evenlySpaced(0, 3 * timeScale, 120);
  const slowShare = (1 + (smoothness * (timeScale + fastTimeScale)) / (timeScale - fastTimeScale)) / 2;
  const decay = (lag: number, scale: number): number => Math.exp((-Math.sqrt(3) * lag) / scale);
  return {
    x,
    y: x.map((lag) => slowShare * decay(lag, timeScale) + (1 - slowShare) * decay(lag, fastTimeScale)),
  };
}

function inducingPicture(history: History, { points, centre, reach }: Units): Picture {
  const placed = (flat: ArrayLike<number>): Pick<Layer, 'x' | 'y'> => {
    const [x, y] = [0, 1].map((axis) =>
      Float64Array.from({ length: flat.length / 2 }, (_, k) => centre[axis] + reach * flat[2 * k + axis]),
    );
    return { x, y };
  };
  const [sites, first] = [placed(points.flat()), placed(history[0].parameters.places ?? [])];
  return {
    title: 'Inducing points',
    xLabel: 'x',
    yLabel: 'y',
    caption: 'The field is carried by these points. An arrow leads from where each one started.',
    slider: 'Training step',
    keepsAxes: true,
    frames: history.map(({ step, parameters }) => {
      const now = placed(parameters.places ?? []);
      const layers: Layer[] = [
        { label: 'sites', ...sites, style: 'dots', tone: 'data' },
        { ...first, tips: [now.x, now.y], tone: 'own' },
        { label: 'inducing points', ...now, style: 'dots', tone: 'own' },
      ];
      return { label: String(step), layers };
    }),
  };
}

export function picturesOf(history: History, units: Units): Picture[] {
  const { parameters } = history[history.length - 1];
  const learned = learnedValues(parameters, units);
  const { timeScale, lengthX, lengthY, ownShare = 0 } = learned;
  const inTime = parameters.twoScales ? twoScaleCurve(learned) : maternCurve(timeScale, 4 * timeScale);
  const across = (length: number): Pick<Layer, 'x' | 'y'> =>
    maternCurve(length, 4 * units.reach, 1 - ownShare);
  return [
    ...(parameters.places ? [inducingPicture(history, units)] : []),
    {
      title: 'Correlation in space',
      xLabel: 'distance',
      yLabel: 'correlation',
      caption: `${parameters.likenessShare ? 'The most between' : 'Between'} two sites at one time, without noise. What it lacks of 1 at no distance is each site’s own part.`,
      frames: [
        {
          layers: [
            { label: 'along x', ...across(lengthX), tone: 0 },
            { label: 'along y', ...across(lengthY), tone: 1 },
          ],
        },
      ],
    },
    {
      title: 'Correlation in time',
      xLabel: 'steps apart',
      yLabel: 'correlation',
      caption: 'At one site, without noise.',
      frames: [{ layers: [{ ...inTime, tone: 'own' }] }],
    },
  ];
}
