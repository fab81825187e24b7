// The notebook that each row of docs/reproductions.md opens as: its first run, or else the nearest that a notebook can say.
import { readFileSync, writeFileSync } from 'node:fs';
import { format } from 'prettier';
import { nodeHost } from '../../src/cli/host';
import type { DataCell } from '../../src/notebook/document';
import { loadData, type LoadedData } from '../../src/notebook/load-data';
import type { Task, TaskTypes } from '../../src/tasks/task';
import type { Reproduction } from '../../src/ui/docs/reproductions';
import { demos } from '../../src/ui/gallery/demos';
import type { Tried } from './experiment';

const FILE = 'src/ui/docs/reproductions.json';

/** For rows on prepared or rearranged data: the catalog's set that their protocol speaks of. */
const NEAREST: [RegExp, string][] = [
  [/California/, 'california-housing'],
  [/Synthetic, 3 layers/, 'dgmrf-layers3'],
  [/Cora/, 'cora'],
  [/Citeseer/, 'citeseer'],
  [/USAir/, 'usair'],
  [/^NS/, 'ns'],
  [/Four factors/, 'four-factors'],
  [/Cystic/, 'cystic-fibrosis'],
  [/Los-loop|PeMSD7/, 'los-loop'],
  [/Advection/, 'advection'],
  [/Mauna Loa/, 'mauna-loa-co2'],
  [/Gas furnace/, 'gas-furnace'],
  [/^Kink-step/, 'kink-step'],
  [/^Kink/, 'kink'],
  [/^Car/, 'car'],
  [/^QM7/, 'qm7'],
  [/gdb1k/, 'gdb1k'],
  [/^FreeSolv/, 'freesolv'],
  [/^ESOL/, 'esol'],
];

const origins = new WeakMap<
  TaskTypes['data'],
  Pick<DataCell, 'source' | 'target'> & { seed: number; split: LoadedData['split'] }
>();

/** Loads data that a notebook can name or carry, and notes how. */
export async function loadSource<T extends TaskTypes>(
  task: Task<T>,
  source: DataCell['source'],
  target: string[] = [],
  seed = 0,
): Promise<LoadedData<T>> {
  const loaded = await loadData(
    { type: 'data', id: 'data', source, target, controls: [] },
    task,
    nodeHost(),
    seed,
  );
  origins.set(loaded.data, { source, target, seed, split: loaded.split });
  return loaded;
}

function nearestSource(method: string, protocol: string): DataCell['source'] {
  const id = NEAREST.find(([pattern]) => pattern.test(protocol))?.[1];
  if (id) return { kind: 'catalog', id };
  const { cells } = demos.filter((demo) => demo.id === method)[0].notebook;
  return cells.filter((cell) => cell.type === 'data')[0].source;
}

function reproductionOf(method: string, protocol: string, first: Tried | undefined): Reproduction {
  const origin = first && origins.get(first.loaded.data);
  // A row that is no plain run, or whose data no notebook can hold, has settings that may not suit other data.
  if (!origin) return { isExact: false, source: nearestSource(method, protocol), preset: 'quick' };
  const {
    loaded: { split },
    preset,
    settings,
    seed,
  } = first;
  const holdout =
    split === origin.split
      ? undefined
      : 'share' in split
        ? split.share
        : split.heldOut.length === 0
          ? 0
          : undefined;
  const isExact = origin.seed === seed && (split === origin.split || holdout !== undefined);
  return { isExact, source: origin.source, target: origin.target, preset, settings, holdout, seed };
}

export async function writeNotebook(
  method: string,
  protocol: string,
  first: Tried | undefined,
): Promise<void> {
  const all = JSON.parse(readFileSync(FILE, 'utf8')) as Record<string, Record<string, Reproduction>>;
  (all[method] ??= {})[protocol] = reproductionOf(method, protocol, first);
  writeFileSync(FILE, await format(JSON.stringify(all), { parser: 'json', printWidth: 110 }));
}
