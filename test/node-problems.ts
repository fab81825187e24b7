import { buildGraph } from '../src/data/graph';
import { methodById } from '../src/methods/registry';
import { Run } from '../src/notebook/run';

export const hasPaperData = Boolean(process.env.CREDENCE_DATA_DIR);

export function graphOf(adjacency) {
  const edges = adjacency.flatMap((row, i) =>
    row.flatMap((weight, j) => (j > i && weight ? [[i, j, weight]] : [])),
  );
  const [source, target, weight] = [0, 1, 2].map((part) => edges.map((edge) => edge[part]));
  return buildGraph(adjacency.length, { source, target, weight }).graph;
}

/** `features` holds a column of values for each feature. */
export function nodeData(adjacency, values, { heldOut = [], features = [] } = {}) {
  const data = {
    graph: graphOf(adjacency),
    ids: values.map((_, i) => `n${i}`),
    target: { name: 'y', values: Float64Array.from(values) },
    features: features.map((column, j) => ({ name: `f${j}`, values: Float64Array.from(column) })),
    warnings: [],
  };
  return { data, split: { heldOut } };
}

export function contextOn(backend) {
  return { backend, seed: 0, warn: () => {}, keep: (resource) => resource };
}

/** Opens a run on the given back end object, whatever its name. */
export async function openRun(method, loaded, backend, choices = {}) {
  const cell = { preset: 'quick', settings: {}, seed: 0, backend: 'webgpu', ...choices };
  return Run.open(cell, methodById(method), await loaded, { openGpu: async () => backend });
}

export async function fitOn(method, loaded, backend, choices = {}) {
  using run = await openRun(method, loaded, backend, choices);
  const { values, steps } = await run.trainToEnd();
  const result = await run.assess('full');
  return { ...result, values, steps, warnings: [...run.warnings, ...result.warnings] };
}
