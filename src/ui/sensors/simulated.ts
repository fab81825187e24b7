// What the page knows of data that is simulated.
import { cross, sort } from 'd3';
import { advected, flowOf } from '../../data/catalog/simulate-advection';
import { attempt } from '../../data/errors';
import { textFile } from '../../data/source-file';
import type { DataCell } from '../../notebook/document';
import type { Layer, Picture } from '../../tasks/pictures';
import { simulationIn, type ChosenSimulation } from '../../tasks/sensors/simulation-file';
import { STENCIL_TITLE, WIND_TITLE } from '../../tasks/space-time/types';

/** F reaches 12 cells each way, so on this lattice it does not meet itself around the back. */
const SIDE = 25;
const TRUE_ARROWS_APART = 4;

export function simulationOf(source: DataCell['source']): ChosenSimulation | undefined {
  const series =
    source.kind === 'catalog' ? { text: JSON.stringify({ simulation: source.id }) } : source.files.series;
  return series && 'text' in series ? attempt(() => simulationIn(textFile('', series.text))) : undefined;
}

/** The weights of F in a square of `columns` cells, with the top row first. */
function trueStencil(knobs: Record<string, number>, columns: number): number[] {
  const middle = (SIDE * SIDE) >> 1;
  const impulse = Array.from({ length: SIDE * SIDE }, (_, site) => Number(site === middle));
  const response = advected(impulse, SIDE, flowOf(knobs));
  // The weight at the offset n is the response at −n.
  return Array.from({ length: columns ** 2 }, (_, i) => {
    const [dx, dy] = [(i % columns) - (columns >> 1), (columns >> 1) - Math.floor(i / columns)];
    return response[middle - dy * SIDE - dx];
  });
}

/** Both have the true one's colours. */
function stencils(learned: Picture, knobs: Record<string, number>): Picture[] {
  const [{ matrix }] = learned.frames;
  if (!matrix) return [learned];
  const values = trueStencil(knobs, matrix.columns);
  const limit = Math.max(...values.map(Math.abs));
  return [
    {
      ...learned,
      frames: learned.frames.map((frame) => ({
        ...frame,
        matrix: frame.matrix && { ...frame.matrix, limit },
      })),
    },
    {
      ...learned,
      title: 'True stencil',
      caption: 'The simulation’s own weights at lag 1, in the same colours. It has no other lag.',
      frames: [{ matrix: { ...matrix, values, limit } }],
    },
  ];
}

function winds(learned: Picture, { windX, windY }: Record<string, number>): Picture {
  const [own] = learned.frames[0].layers ?? [];
  const [columns, rows] = [own.x, own.y].map((places) =>
    sort(new Set(Array.from(places))).filter((_, line) => line % TRUE_ARROWS_APART === 2),
  );
  const corners = cross(columns, rows);
  const [x, y] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
  const truth: Layer = {
    label: 'true',
    tone: 'truth',
    x,
    y,
    tips: [x.map((at) => at + windX), y.map((at) => at + windY)],
  };
  return { ...learned, frames: [{ layers: [{ ...own, label: 'learned' }, truth] }] };
}

/** Puts the advection simulation's stencil and wind beside the learned ones. */
export function withTruth(pictures: readonly Picture[], source: DataCell['source']): readonly Picture[] {
  const knobs = simulationOf(source)?.knobs;
  if (!knobs || !('windX' in knobs)) return pictures;
  return pictures.flatMap((picture) => {
    if (picture.title === STENCIL_TITLE) return stencils(picture, knobs);
    return picture.title === WIND_TITLE ? winds(picture, knobs) : picture;
  });
}
