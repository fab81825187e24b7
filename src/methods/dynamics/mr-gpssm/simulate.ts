// Free simulation of a component at the full rate, from the controls alone.
import {
  abs,
  broadcastTo,
  compile,
  max,
  maximum,
  normal,
  randomKey,
  scan,
  seedWords,
  slice,
  split,
  tensor,
  where,
  zeros,
  zerosLike,
  type Tensor,
  type Values,
} from '../../../engine';
import { asColumns } from '../../../kernels';
import type { FitContext } from '../../method';
import { asTensor, firstRowFlags, type Block, type Recorded } from '../recorded';
import { varianceOf } from '../transition';
import type { MrSettings } from '.';
import { advance, drawInitial, driftOf, eulerStep, type Component } from './component';

export const PATHS_PER_RUN = 8;

export type Simulated = {
  /** [rows, targets, paths] */
  outputs: Tensor;
  /** The largest |x| on any path. */
  reach: Tensor;
};

export function simulate(
  component: Component,
  key: Tensor,
  { rows, recordings, controls, y }: Pick<Recorded, 'rows' | 'recordings' | 'controls' | 'y'>,
  resolution: number,
  settings: MrSettings,
  paths = PATHS_PER_RUN,
): Simulated {
  const [functionKey, initialKey, noiseKey] = split(key, 3);
  const step = eulerStep(
    varianceOf(component.logProcessSd),
    driftOf(component, functionKey, paths, settings),
    1 / resolution,
  );
  const start = drawInitial(component, initialKey, paths);
  const { carry, outputs } = scan(
    ({ x, reach }, row) => {
      const given = {
        noise: row.noise,
        controls: broadcastTo(asColumns(row.controls), [controls.width, paths]),
      };
      const next = advance(step, where(row.isFirst, start, x), given);
      return { carry: { x: next, reach: maximum(reach, abs(next)) }, output: slice(next, 0, y.width) };
    },
    { x: start, reach: zeros(start.shape) },
    {
      isFirst: tensor(firstRowFlags({ rows, recordings })),
      controls: asTensor(controls, rows),
      noise: normal(noiseKey, [rows, ...start.shape]),
    },
  );
  return { outputs, reach: max(carry.reach) };
}

/** Each run gives other paths, each [rows, targets]. */
export type Simulator = (
  component: Values<Component>,
  run: number,
) => Promise<{ paths: Block[]; reach: number }>;

export async function compileSimulator(
  like: Component,
  recorded: Recorded,
  resolution: number,
  settings: MrSettings,
  name: string,
  { backend, seed, keep }: FitContext,
): Promise<Simulator> {
  const initial = { component: zerosLike(like), key: randomKey(seed) };
  const program = keep(
    await compile(backend, initial, (state) => ({
      state,
      output: simulate(state.component, state.key, recorded, resolution, settings),
    })),
  );
  return async (component, run) => {
    program.assign((state) => state.component, component);
    program.write((state) => state.key, seedWords(seed, `${name}, run ${run}`));
    await program.run();
    const { outputs, reach } = await program.output();
    const paths = Array.from({ length: PATHS_PER_RUN }, (_, k) => ({
      values: recorded.y.values.map((__, i) => outputs[i * PATHS_PER_RUN + k]),
      width: recorded.y.width,
    }));
    return { paths, reach: reach[0] };
  };
}
