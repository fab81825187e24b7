import { lazyTable, type OutputTable } from '../../data/csv';
import { counted, InputError, quote } from '../../data/errors';
import { edgeCount, reachesKnown } from '../../data/graph';
import { assertAtMost } from '../../data/limits';
import type { NodeData } from '../../data/network/node-data';
import { momentsOf } from '../../data/statistics';
import { HostRandom } from '../../engine';
import { intervalCalibration } from '../calibration';
import { checkTarget } from '../check-target';
import { gaussianScores } from '../gaussian-scores';
import type { Effort, SplitRequest, Task, TaskInputs } from '../task';
import type { NodeModel, NodePrediction, NodeRegression, NodeResult, NodeSplit } from './types';

export const FEWEST_KNOWN_VALUES = 2;
/** 2 GB, of which writing the file holds several copies. */
const MOST_SAMPLED_VALUES = 250_000_000;

/** Of a table for the page. */
const MOST_ROWS_SENT = 200_000;

async function read(inputs: TaskInputs): Promise<NodeData> {
  const { files, target, controls } = inputs;
  const { name } = files.nodes ?? files.edges;
  if (target.length > 1)
    throw new InputError(`${name}: node-regression predicts one column, not ${target.length}`);
  if (controls.length > 0)
    throw new InputError(
      `${name}: node-regression has no controls; every other column of numbers is a feature`,
    );
  const { readNodeData } = await import('../../data/network/node-data');
  const data = await readNodeData(inputs, target[0]);
  data.warnings.push(...checkTarget(name, data.target, FEWEST_KNOWN_VALUES));
  return data;
}

function describe({ graph, target, features }: NodeData): string {
  const empty = graph.size - momentsOf(target.values).count;
  return `${counted(graph.size, 'node')}, ${counted(edgeCount(graph), 'edge')}, ${counted(features.length, 'feature')}, ${counted(empty, 'empty value')}`;
}

function knownValues({ target }: NodeData, heldOut: Uint8Array): Float64Array {
  return target.values.map((value, node) => (heldOut[node] ? NaN : value));
}

function split(data: NodeData, request: SplitRequest): NodeSplit {
  const { values } = data.target;
  const known = [...values.keys()].filter((node) => !Number.isNaN(values[node]));
  const heldOut = new Uint8Array(values.length);
  const warnings: string[] = [];
  if ('heldOut' in request.split) {
    for (const node of request.split.heldOut) heldOut[node] = 1;
  } else {
    const count = Math.min(
      Math.floor(request.split.share * known.length),
      known.length - FEWEST_KNOWN_VALUES,
    );
    for (const node of new HostRandom(request.seed, 'hold-out').shuffled(known).slice(0, count))
      heldOut[node] = 1;
    if (count === 0 && request.split.share > 0)
      warnings.push('There are too few known values to hold any out, so there are no scores.');
  }
  const stranded = reachesKnown(data.graph, knownValues(data, heldOut)).filter((reaches) => !reaches).length;
  if (stranded > 0)
    warnings.push(
      `The graph says nothing about ${counted(stranded, 'node')} with no path to a known value; their error bars are as wide as the data.`,
    );
  return { heldOut, warnings };
}

export function predictionTable({ ids }: NodeData, { mean, sd }: NodePrediction): OutputTable {
  return lazyTable(['id', 'mean', 'sd'], ids.length, (node) => [ids[node], mean[node], sd[node]]);
}

/**
 * Held-out nodes are predicted and scored without their values. Empty cells are then answered
 * from every known value, with the same parameters, so that scoring costs them no data.
 */
async function assess(
  data: NodeData,
  { heldOut }: NodeSplit,
  model: NodeModel,
  effort: Effort,
): Promise<NodeResult> {
  const { values } = data.target;
  const prediction = await model.predict(knownValues(data, heldOut), effort);
  const { mean, sd, samples } = prediction;
  const scored = [...values.keys()].filter((node) => heldOut[node]);
  const points = scored.map((node) => ({ truth: values[node], mean: mean[node], sd: sd[node] }));
  const [metrics, calibration] = [gaussianScores(points), intervalCalibration(points)];

  const empty = [...values.keys()].filter((node) => Number.isNaN(values[node]));
  const answer =
    scored.length > 0 && empty.length > 0 && effort === 'full'
      ? await model.predict(values, effort)
      : prediction;
  for (const node of empty) [mean[node], sd[node]] = [answer.mean[node], answer.sd[node]];
  if (![mean, sd].every((column) => column.every(Number.isFinite))) {
    throw new InputError(
      `Column ${quote(data.target.name)}: the predictions overflowed. Use the quick preset, which rescales the data, or fewer layers.`,
    );
  }

  return {
    mean,
    sd,
    samples,
    metrics,
    calibration,
    predictions: predictionTable(data, prediction),
    warnings: [...new Set([...prediction.warnings, ...answer.warnings])],
  };
}

export const nodeRegression: Task<NodeRegression> = {
  id: 'node-regression',
  title: 'Fill in values on a network',
  baselines: ['label-propagation', 'igmrf'],
  yardstick: 'label-propagation',
  roles: { required: ['edges', 'nodes'], optional: [] },
  read,
  layoutOf: ({ target }) => ({ target: [target.name], controls: [] }),
  describe,
  split,
  problem: (data, { heldOut }) => ({
    graph: data.graph,
    known: knownValues(data, heldOut),
    features: data.features,
  }),
  assess,
  forPage: (result) => ({
    ...result,
    predictions: { header: result.predictions.header, rows: [] },
    tables: result.mean.length > MOST_ROWS_SENT ? undefined : result.tables,
  }),
  checkSamples: ({ graph }, count) =>
    assertAtMost(
      `${counted(count, 'sample')} of ${counted(graph.size, 'node')}`,
      count * graph.size,
      MOST_SAMPLED_VALUES,
      'values',
    ),
  async sample({ ids, target }, model, count) {
    const { samples } = await model.predict(target.values, 'full', count);
    return samples && { samples: { shape: [count, ids.length], values: samples }, id: ids };
  },
};
