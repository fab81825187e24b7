import { savedPaths } from '../../data/series/results';
import { describe, emptyEnd, layoutOf, read, SENSOR_ROLES } from '../sensors/shared';
import type { Task } from '../task';
import { splitCells, withoutHidden } from './split';
import type { SpaceTime } from './types';

export const spaceTime: Task<SpaceTime> = {
  id: 'space-time',
  title: 'Fill the gaps in a network of sensors',
  baselines: ['interpolation'],
  reference: 'interpolation',
  roles: SENSOR_ROLES,
  read,
  layoutOf,
  usualSplit: (data) => data.usualSplit,
  needsClaim: true,
  async claims(inputs) {
    const data = await read(inputs);
    return data.layout.graph !== undefined && emptyEnd(data) === 0;
  },
  describe,
  split: splitCells,
  problem: (data, split) => ({ ...data.layout, steps: data.steps, values: withoutHidden(data, split) }),
  assess: async (...given) => (await import('./assess')).assess(...given),
  async sample({ series, places, values, layout: { sites } }, model, count) {
    const draws = await model.draw?.(values, count);
    return (
      draws &&
      savedPaths(series, sites, count, (draw, row, site) => draws[draw][places[row] * sites.length + site])
    );
  },
};
