import { toUserUnits } from '../../../blocks/scaling';
import type { Frame, Picture } from '../../../tasks/pictures';
import type { LearnedSystem } from '../ensemble-model';
import type { Recorded } from '../recorded';

/** The ensemble over the last training rows, one half-step in each frame. */
export function particleCloud(
  { y, mask, scalings: [scaling] }: Recorded,
  name: string,
): LearnedSystem<undefined>['showParticles'] {
  return ({ firstRow, particles, predicted, updated }): Picture[] => {
    const rows = Array.from({ length: predicted.length / particles }, (_, i) => firstRow + i);
    const readings = toUserUnits(
      Float64Array.from(rows, (row) => (mask.values[row * y.width] ? y.values[row * y.width] : NaN)),
      scaling,
    );
    const cloud = (
      values: Float64Array,
      count: number,
      offset: number,
    ): { x: Float64Array; y: Float64Array; style: 'dots' } => {
      const shown = values.subarray(0, count * particles);
      return {
        x: shown.map((_, i) => firstRow + Math.floor(i / particles) + offset),
        y: toUserUnits(shown, scaling),
        style: 'dots',
      };
    };
    const frames = rows.flatMap((row, i) =>
      ['predict', 'update'].map((half, isUpdated): Frame => ({
        label: `${half} row ${row}`,
        layers: [
          { label: 'readings', x: rows, y: readings, style: 'dashed', tone: 'data' },
          { label: 'predicted', ...cloud(predicted, i + 1, -0.15), tone: 1 },
          { label: 'updated', ...cloud(updated, i + isUpdated, 0.15) },
        ],
      })),
    );
    return [{ title: 'The ensemble', xLabel: 'row', yLabel: name, frames, slider: 'Step', keepsAxes: true }];
  };
}
