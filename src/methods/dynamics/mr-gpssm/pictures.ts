import { constantsLike, evaluate, mean, randomKey, type Backend } from '../../../engine';
import type { DynamicsProblem } from '../../../tasks/dynamics/types';
import { evenlySpaced, type Frame, type Layer, type Picture } from '../../../tasks/pictures';
import { rowsIn, thinned, type Block, type Recorded, type Span } from '../recorded';
import type { MrSettings } from '.';
import type { Dilation } from './bound';
import type { Component } from './component';
import { nameOf, type Part } from './model';
import { simulate } from './simulate';

const MOST_POINTS = 600;
/** A step is applied once the components have settled for this many of the slowest one's steps. */
const SETTLING_STEPS = 40;

function longestSpan({ spans }: Recorded): Span {
  return spans.toSorted((a, b) => b[1] - b[0] - (a[1] - a[0]))[0];
}

/** The first target's departure from its mean, in the user's units. */
function over(
  rows: number[],
  { values, width }: Block,
  { scalings, mask }: Recorded,
  isRead = false,
): Pick<Layer, 'x' | 'y'> {
  return {
    x: rows,
    y: rows.map((row) =>
      isRead && !mask.values[row * width] ? NaN : scalings[0].scale * values[row * width],
    ),
  };
}

export function turnFrame(
  recorded: Recorded,
  label: string,
  left: Block,
  fitted: Block,
  tone: number,
): Frame {
  const rows = thinned(rowsIn([longestSpan(recorded)]), MOST_POINTS);
  return {
    label,
    layers: [
      { label: 'what the others leave', ...over(rows, left, recorded, true), style: 'dots', tone: 'data' },
      { label: 'its fit', ...over(rows, fitted, recorded), tone },
    ],
  };
}

export function componentPictures(
  { targets, controls }: DynamicsProblem,
  recorded: Recorded,
  dilations: readonly Dilation[],
  means: readonly Block[],
  turns: Frame[],
): Picture[] {
  const [from, to] = longestSpan(recorded);
  const reach = Math.max(...dilations.map(({ resolution, length }) => resolution * length));
  const [wide, near] = [2 * reach, 1.2 * reach].map((count) =>
    thinned(rowsIn([[Math.max(from, to - Math.ceil(count)), to]]), 2 * MOST_POINTS),
  );
  const axes = { xLabel: 'row', yLabel: `${targets[0].name}, less its mean` };
  const readings = (rows: number[]): Layer => ({
    label: 'readings',
    ...over(rows, recorded.y, recorded, true),
    style: 'faint',
    tone: 'data',
  });
  const parts = dilations.map((dilation, l): Layer => ({
    label: nameOf(dilation),
    ...over(wide, means[l], recorded),
    tone: l,
  }));
  const windows = dilations.map(({ resolution, length }, l): Layer => {
    const rows = Array.from({ length }, (_, j) => to - 1 - j * resolution);
    return {
      label: nameOf({ resolution }),
      ...over(rows, recorded.y, recorded, true),
      style: 'dots',
      tone: l,
    };
  });
  const inputs = controls.map(({ name, values }): Frame => ({
    label: name,
    layers: [{ label: name, x: wide, y: wide.map((row) => values[row]), tone: 'data' }],
  }));
  return [
    {
      title: 'One part for each time scale',
      ...axes,
      frames: [{ layers: [readings(wide), ...parts] }],
      isMain: true,
    },
    { title: 'What one training window sees', ...axes, frames: [{ layers: [readings(near), ...windows] }] },
    { title: 'Backfitting', ...axes, frames: turns, slider: 'Turn', keepsAxes: true },
    { title: 'Controls', xLabel: 'row', yLabel: '', frames: inputs, slider: 'Control' },
  ].filter(({ frames }) => frames.length > 0);
}

/** Each control in turn rises from its mean by one standard deviation. */
export async function stepResponses(
  { targets, controls }: DynamicsProblem,
  recorded: Recorded,
  like: Component,
  parts: readonly Part[],
  settings: MrSettings,
  backend: Backend,
): Promise<Picture[]> {
  const half = SETTLING_STEPS * Math.max(...parts.map(({ resolution }) => resolution));
  const { width } = recorded.controls;
  if (width === 0) return [];
  // One recording for each control.
  const stepped = new Float64Array(2 * half * width * width);
  const recordings = controls.map((_, k): Span => [2 * half * k, 2 * half * (k + 1)]);
  recordings.forEach(([from, to], k) =>
    rowsIn([[from + half, to]]).forEach((row) => (stepped[row * width + k] = 1)),
  );
  const trial = { rows: 2 * half * width, recordings, controls: { values: stepped, width }, y: recorded.y };
  const responses = await evaluate(
    backend,
    parts.map(
      ({ values, resolution }) =>
        values &&
        mean(simulate(constantsLike(like, values), randomKey(0), trial, resolution, settings, 32).outputs, 2),
    ),
  );
  const x = evenlySpaced(-1, half - 1, MOST_POINTS).map(Math.round);
  const frames = controls.map(({ name }, k) => ({
    label: name,
    layers: parts.map((part, l): Layer => {
      const at = (after: number): number =>
        responses[l]?.[(recordings[k][0] + half + after) * recorded.y.width] ?? 0;
      return {
        label: nameOf(part),
        x,
        y: x.map((after) => recorded.scalings[0].scale * (at(after) - at(-1))),
        tone: l,
      };
    }),
  }));
  const caption = 'The control rises from its mean by one standard deviation.';
  return [
    {
      title: 'Response to a step',
      xLabel: 'rows after it',
      yLabel: `change in ${targets[0].name}`,
      frames,
      slider: 'Control',
      caption,
    },
  ];
}
