import type { OutputTable } from '../../data/csv';
import { InputError, quote } from '../../data/errors';
import type { LabelledNodes } from '../../data/network/labelled-nodes';
import { classCalibration } from '../calibration';
import { rocAuc } from '../ranking';
import type { Effort } from '../task';
import { labelledNodes, likeliest, overlaid } from './labels';
import {
  accuracy,
  calibrationError,
  graphAccuracy,
  logLikelihood,
  pairLogLikelihood,
  subgraphAccuracy,
} from './scores';
import type { ClassModel, ClassPrediction, ClassResult, ClassSplit, Labels } from './types';

/** The true labels of the nodes that are scored. */
export function scoredLabels({ labels }: LabelledNodes, { heldOut, pinned }: ClassSplit): Labels {
  return labels.map((label, node) => (heldOut[node] && (pinned?.[node] ?? -1) < 0 ? label : -1));
}

function scores(
  data: LabelledNodes,
  truth: Labels,
  prediction: ClassPrediction,
  labels: Labels,
): Record<string, number> {
  const nodes = labelledNodes(truth);
  if (nodes.length === 0) return {};
  const { probabilities } = prediction;
  const scoresIn = (label: number): number[] =>
    nodes.filter((node) => truth[node] === label).map((node) => probabilities[2 * node + 1]);
  const metrics = {
    accuracy: accuracy(labels, truth),
    subgraphAccuracy: subgraphAccuracy(data.graph, labels, truth, data.labels),
    graphAccuracy: graphAccuracy(data.graph, labels, truth),
    logLikelihood: logLikelihood(probabilities, truth),
    pairLogLikelihood: pairLogLikelihood(data.graph, prediction, truth),
    calibrationError: calibrationError(probabilities, labels, truth),
    auc: data.classes.length === 2 ? rocAuc(scoresIn(1), scoresIn(0)) : NaN,
  };
  return Object.fromEntries(Object.entries(metrics).filter(([, value]) => !Number.isNaN(value)));
}

/** A label that the method was given comes back as it is. */
function predictionTable(
  { ids, classes }: LabelledNodes,
  known: Labels,
  labels: Labels,
  probabilities: Float64Array,
): OutputTable {
  return {
    header: ['id', 'label', ...classes.map((name) => `p_${name}`)],
    rows: ids.map((id, node) =>
      known[node] < 0
        ? [
            id,
            classes[labels[node]],
            ...probabilities.subarray(node * classes.length, (node + 1) * classes.length),
          ]
        : [id, classes[known[node]], ...classes.map((_, label) => Number(label === known[node]))],
    ),
  };
}

export async function assess(
  data: LabelledNodes,
  split: ClassSplit,
  model: ClassModel,
  effort: Effort,
): Promise<ClassResult> {
  const known = overlaid(split.known, split.pinned);
  const prediction = await model.predict(known, effort);
  const { probabilities, films, pictures, lists } = prediction;
  if (!probabilities.every(Number.isFinite))
    throw new InputError(
      `Column ${quote(data.target)}: the predictions overflowed. Lower the learning rate.`,
    );
  const labels = prediction.labels ?? likeliest(probabilities, data.classes.length);
  const tables = lists?.map(({ name, valueName, pairs }): [string, OutputTable] => [
    name,
    {
      header: ['source', 'target', valueName],
      rows: pairs.map(({ source, target, value }) => [data.ids[source], data.ids[target], value]),
    },
  ]);
  return {
    metrics: scores(data, scoredLabels(data, split), prediction, labels),
    calibration:
      effort === 'full' ? classCalibration(probabilities, scoredLabels(data, split), labels) : undefined,
    predictions: predictionTable(data, known, labels, probabilities),
    tables: tables && Object.fromEntries(tables),
    protocol: split.protocol,
    probabilities,
    labels,
    films,
    pictures,
    lists,
    takesPins: model.takesPins ?? false,
    hasSamples: model.sample !== undefined,
    warnings: [],
  };
}
