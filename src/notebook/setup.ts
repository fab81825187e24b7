// All that is settled before a run starts: its settings, its split, its checkpoint and its back end.
import { version } from '../../package.json';
import { chooseBackend, type Backend } from '../engine';
import type { Implementation, Method, Settings } from '../methods/method';
import { resolveSettings } from '../methods/settings';
import type { TaskTypes } from '../tasks/task';
import type { Checkpoints } from './checkpoints';
import type { RunCell } from './document';
import type { Host } from './host';
import type { LoadedData } from './load-data';

export interface Setup<T extends TaskTypes> extends LoadedOrigin {
  cell: RunCell;
  method: Method<T>;
  implementation: Implementation<T, Settings>;
  settings: Settings;
  data: T['data'];
  split: T['split'];
  backend: Backend;
  /** Why `auto` passed over WebGPU. */
  reason?: string;
  /** All that decides the course of training. */
  identity: string;
}

type LoadedOrigin = Pick<LoadedData, 'origin' | 'equations' | 'trained'>;

export function namesOf({ origin }: LoadedOrigin): string {
  if (origin?.source.kind !== 'files') return origin?.source.id ?? 'The data';
  return Object.values(origin.source.files)
    .map(({ name }) => name)
    .join(' and ');
}

/** Refuses bad settings and unsuitable data before any work starts. It opens the `checkpoints`. */
export async function setUp<T extends TaskTypes>(
  cell: RunCell,
  method: Method<T>,
  { data, split: usualSplit, origin, equations, trained }: LoadedData<T>,
  { host, checkpoints, splitSeed }: { host: Host; checkpoints: Checkpoints; splitSeed: number },
): Promise<Setup<T>> {
  const settings = resolveSettings(method, cell.preset, trained?.model.settings ?? cell.settings);
  const split = method.task.split(data, {
    split: cell.holdout === undefined ? usualSplit : { share: cell.holdout },
    seed: splitSeed,
    protocol: trained?.isNewData ? undefined : settings.protocol?.toString(),
    isTrained: trained !== undefined,
  });
  const problem = method.task.problem(data, split);
  const implementation = await method.load();
  implementation.check?.(problem, settings, trained !== undefined);

  const identity = JSON.stringify([version, method.id, settings, cell.seed, splitSeed, cell.holdout, origin]);
  await checkpoints.open(identity);
  // Under `auto`, work that was begun on one back end stays there if it can.
  const earlier = (trained?.model ?? checkpoints.latest)?.backend;
  const choice = await chooseBackend(
    cell.backend === 'auto' && earlier === 'wasm' ? earlier : cell.backend,
    () => host.openGpu(cell.backend),
    earlier ? undefined : implementation.probe(problem, settings),
    host.threads,
  );
  return {
    cell,
    method,
    implementation,
    settings,
    data,
    split,
    origin,
    equations,
    trained,
    identity,
    ...choice,
  };
}
