// The last window: its path settling on the mode, the modes of other functions, and the Hessian.
import { toUserUnits } from '../../../blocks/scaling';
import { range } from '../../../data/vectors';
import { bandAround, type Frame, type Layer, type Picture } from '../../../tasks/pictures';
import { rowsIn, type Recorded } from '../recorded';
import type { Settling } from './rounds';
import { DRAWS, type Trial } from './smoother';

const LARGEST_SIDE = 32;

/** H of one draw over its last times, as a dense matrix with a unit diagonal. */
function corner(
  { hessian: { diagonal, above } }: Trial,
  draw: number,
  times: number,
  d: number,
): Frame['matrix'] {
  const count = Math.min(times, Math.max(2, Math.floor(LARGEST_SIDE / d)));
  const columns = count * d;
  const entry = (blocks: Float64Array, t: number, i: number, l: number): number =>
    blocks[(((times - count + t) * DRAWS + draw) * d + i) * d + l];
  const values = new Float64Array(columns * columns).map((_, place) => {
    const [row, column] = [Math.floor(place / columns), place % columns].toSorted((a, b) => a - b);
    const t = Math.floor(row / d);
    const blocks = [diagonal, above][Math.floor(column / d) - t];
    return blocks ? entry(blocks, t, row % d, column % d) : 0;
  });
  const root = (i: number): number => Math.sqrt(values[i * columns + i]);
  return {
    values: values.map((value, place) => value / (root(Math.floor(place / columns)) * root(place % columns))),
    columns,
    label: 'H, scaled to a unit diagonal',
  };
}

export function modePictures(
  { y, mask, scalings: [scaling] }: Recorded,
  { span, trials }: Settling,
  d: number,
  name: string,
): Picture[] {
  const last = trials[trials.length - 1];
  const kept = range(DRAWS).filter((draw) => last.isKept[draw]);
  if (kept.length === 0) return [];
  const [first] = kept;
  const x = rowsIn([span]);
  const read = x.filter((row) => mask.values[row * y.width]);
  const readings: Layer = {
    label: 'readings',
    x: read,
    y: toUserUnits(
      Float64Array.from(read, (row) => y.values[row * y.width]),
      scaling,
    ),
    style: 'dots',
    tone: 'truth',
  };
  const overTime = (values: Float64Array, draw: number, size: number): Float64Array =>
    Float64Array.from(x, (_, t) => values[((t + 1) * DRAWS + draw) * size]);
  const pathOf = ({ mode }: Trial, draw: number): Float64Array =>
    toUserUnits(overTime(mode, draw, d), scaling);
  const banded = (trial: Trial, draw: number): Layer => {
    const sd = overTime(trial.covariance, draw, d * d).map((value) => scaling.scale * Math.sqrt(value));
    return trial.isPositive[draw]
      ? { label: 'path, ±2 sd', x, ...bandAround(pathOf(trial, draw), sd) }
      : { label: 'path; H is indefinite', x, y: pathOf(trial, draw) };
  };
  const faint = (trial: Trial, draw: number, label?: string): Layer => ({
    label,
    x,
    y: pathOf(trial, draw),
    style: 'faint',
    tone: 'data',
  });
  const moves = trials.filter((trial, i) => trial.value[first] !== trials[i - 1]?.value[first]);
  const axes = { xLabel: 'row', yLabel: name, keepsAxes: true };
  return [
    {
      title: 'The path settles on its mode',
      ...axes,
      caption: 'For one draw of the function. The band comes from the inverse of the Hessian.',
      slider: 'Newton step',
      isMain: true,
      frames: moves.map((trial, i) => ({
        label: `${i}, log joint ${trial.value[first].toFixed(1)}`,
        layers: [faint(trials[0], first, 'start'), banded(trial, first), readings],
      })),
    },
    {
      title: 'Each function has its own mode',
      ...axes,
      caption: `${kept.length} of ${DRAWS} draws found a mode here, and ${DRAWS - kept.length} were dropped.`,
      slider: 'Draw',
      frames: kept.map((draw) => ({
        layers: [
          ...kept
            .filter((other) => other !== draw)
            .map((other, i) => faint(last, other, i ? undefined : 'other draws')),
          banded(last, draw),
          readings,
        ],
      })),
    },
    {
      title: 'The Hessian at the mode',
      xLabel: 'state, by time',
      yLabel: 'state, by time',
      caption: 'A state touches only the times next to it, so the work grows linearly with the window.',
      frames: [{ matrix: corner(last, first, x.length + 1, d) }],
    },
  ];
}
