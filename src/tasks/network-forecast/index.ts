import { describe, emptyEnd, layoutOf, read, SENSOR_ROLES } from '../sensors/shared';
import type { Task } from '../task';
import { historiesOf, horizonOf, splitInTime } from './split';
import type { NetworkForecast } from './types';

/** A series with fewer columns and no graph is taken for one system. */
const FEWEST_SITES_CLAIMED = 10;

export const networkForecast: Task<NetworkForecast> = {
  id: 'network-forecast',
  title: 'Forecast a network of sensors',
  baselines: ['persistence'],
  reference: 'persistence',
  roles: SENSOR_ROLES,
  read: async (inputs, layout) => ({ ...(await read(inputs, layout)), horizon: layout?.horizon }),
  layoutOf: (data) => ({ ...layoutOf(data), horizon: horizonOf(data) }),
  needsClaim: true,
  async claims(inputs) {
    const data = await read(inputs);
    const { graph, sites } = data.layout;
    return emptyEnd(data) > 0 && (graph !== undefined || sites.length >= FEWEST_SITES_CLAIMED);
  },
  describe,
  split: splitInTime,
  problem: ({ layout, values }, { trained, horizon }) => ({
    ...layout,
    steps: trained,
    values: values.slice(0, trained * layout.sites.length),
    horizon,
  }),
  assess: async (...given) => (await import('./assess')).assess(...given),
  async sample(data, model, count) {
    const { sites } = data.layout;
    const { known, horizon } = splitInTime(data, { split: { share: 0 } });
    const values = await model.draw?.(historiesOf(data.values, sites.length, [known], model.window), count);
    const time = Array.from(
      { length: horizon },
      (_, h) => data.series.labels[data.places.indexOf(known + h)] ?? `+${h + 1}`,
    );
    return values && { samples: { shape: [count, horizon, sites.length], values }, time, column: sites };
  },
};
