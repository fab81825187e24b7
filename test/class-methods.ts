// Small labelled graphs, and what every method of node-classification must do.
import { expect, test } from 'vitest';
import { labelledGraph } from '../scripts/reproduce/classes/data';
import { featuresOf, numberColumn } from '../src/data/network/features';
import { float32, gpu } from './backends';
import { randomAdjacency } from './graphs';
import { fitOn, graphOf } from './node-problems';
import { expectClose, randomValues } from './numeric';

export { labelledGraph };

/** `features` holds a column of values for each feature. The result serves as a method's problem too. */
export function labelledData(adjacency, labels, features = []) {
  const known = Int32Array.from(labels);
  return {
    graph: graphOf(adjacency),
    ids: labels.map((_, i) => `n${i}`),
    target: 'class',
    classes: Array.from({ length: Math.max(1, ...labels) + 1 }, (_, k) => `c${k}`),
    labels: known,
    known,
    features: featuresOf(
      labels.length,
      features.map((column, j) => numberColumn(`f${j}`, Float64Array.from(column))),
    ),
    coordinates: [],
    warnings: [],
  };
}

const SIZE = 21;
const HELD_OUT = [2, 3, 7, 11, 12];

/** Three classes, some gaps, two features and an isolated last node. */
export function smallGraph(relabel = (label, _node) => label) {
  const adjacency = randomAdjacency(SIZE, 5, 0.15).map((row, i) =>
    row.map((weight, j) => (Math.max(i, j) === SIZE - 1 ? 0 : weight)),
  );
  const labels = adjacency.map((_, node) => (node > 16 ? -1 : relabel(node % 3, node)));
  const features = [1, 2].map((k) => randomValues(SIZE, k).map((noise, node) => noise + (node % 3 === k)));
  return { data: labelledData(adjacency, labels, features), split: { heldOut: HELD_OUT } };
}

/** `brief` are settings for a run of a second or so; `learns`, for one that reaches `least` on the communities. */
export function testClassMethod(id, { brief, learns = {}, least = 0.75, needsFeatures = false }) {
  const fit = (loaded, backend = float32, settings = brief) => fitOn(id, loaded, backend, { settings });

  test(`${id}: the two back ends agree`, async () => {
    const [ours, theirs] = [await fit(smallGraph()), await fit(smallGraph(), gpu)];
    expectClose(theirs.probabilities, ours.probabilities, 5e-3);
  });

  test(`${id}: scrambling the held-out labels changes no prediction`, async () => {
    const scrambled = smallGraph((label, node) => (HELD_OUT.includes(node) ? (label + 1) % 3 : label));
    const [before, after] = [await fit(smallGraph()), await fit(scrambled)];
    expect(after.predictions).toEqual(before.predictions);
    expect(after.metrics.logLikelihood).not.toBe(before.metrics.logLikelihood);
  });

  test(`${id}: three labels on a path with no features give probabilities, or a refusal`, async () => {
    const path = [0, 1, 2, 3, 4].map((i) => [0, 1, 2, 3, 4].map((j) => Number(Math.abs(i - j) === 1)));
    const fitting = fit({ data: labelledData(path, [0, 0, -1, -1, 1]), split: { heldOut: [] } });
    if (needsFeatures) return expect(fitting).rejects.toThrow(/features/);
    const { rows } = (await fitting).predictions;
    expect([0, 1, 4].map((node) => rows[node][1])).toEqual(['c0', 'c0', 'c1']);
    for (const [, , first, second] of rows) expect(first + second).toBeCloseTo(1, 4);
  });

  test(`${id}: it finds the planted communities`, async () => {
    const { metrics } = await fit(labelledGraph('communities'), float32, learns);
    expect(metrics.accuracy).toBeGreaterThan(least);
  });
}
