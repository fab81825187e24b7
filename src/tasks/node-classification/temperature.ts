// Temperature scaling (Guo et al., 2017), for a model that is too sure of its classes.
import { labelledNodes, normaliseRows } from './labels';
import { logLikelihood } from './scores';
import type { Labels } from './types';

const TEMPERATURES = Array.from({ length: 21 }, (_, i) => 2 ** (i / 5));

/** Each row raised to 1 / temperature, and scaled to sum to 1. */
export function softened(probabilities: Float64Array, classes: number, temperature: number): Float64Array {
  return normaliseRows(
    probabilities.map((p) => p ** (1 / temperature)),
    classes,
  );
}

/** The temperature from 1 to 16 that makes the validation labels likeliest. It never sharpens, since a few labels could not justify that. */
export function bestTemperature(probabilities: Float64Array, validation: Labels): number {
  const classes = probabilities.length / validation.length;
  const nodes = labelledNodes(validation);
  const rows = Float64Array.from(
    nodes.flatMap((node) => [...probabilities.subarray(node * classes, (node + 1) * classes)]),
  );
  const truth = Int32Array.from(nodes, (node) => validation[node]);
  const scores = TEMPERATURES.map((temperature) =>
    logLikelihood(softened(rows, classes, temperature), truth),
  );
  return TEMPERATURES[scores.indexOf(Math.max(...scores))];
}
