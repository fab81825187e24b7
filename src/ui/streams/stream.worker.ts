import { expose } from 'comlink';
import type { RunCell } from '../../notebook/document';
import { browserHost } from '../worker/host';
import type { Disturbance, LiveFrame, Point } from './frame';
import { World } from './world';

let world: Promise<World>;

const api = {
  async open(cell: RunCell, plant: string): Promise<void> {
    await (world = World.open(cell, plant, browserHost()));
  },
  advance: async (samples: number | Point[], learns: boolean): Promise<LiveFrame> =>
    (await world).advance(samples, learns),
  disturb: async (kind: Disturbance): Promise<void> => (await world).disturb(kind),
};

export type StreamWorker = typeof api;

expose(api);
