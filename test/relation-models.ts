// Tiny views and weights, for checks on the equations of the latent relation models.
import { expect, test } from 'vitest';
import { buildGraph } from '../src/data/graph';
import { add, mapTree } from '../src/engine';
import { methodById } from '../src/methods/registry';
import { settingsSchema } from '../src/methods/settings';
import { float32 } from './backends';
import { fitOn } from './node-problems';
import { randomArray, randomValues, toTensor } from './numeric';
import { smallViewFiles, viewsFrom } from './relation-methods';

/** Its graph is a path, and its second value is a gap. */
export function tinyView(size, sampleCount, seed) {
  const nodes = [...Array(size).keys()];
  return {
    name: 'view',
    features: nodes.map(String),
    sampleCount,
    values: Float64Array.from(randomValues(size * sampleCount, seed)).with(1, NaN),
    graph: buildGraph(size, { source: nodes.slice(1), target: nodes.slice(0, -1) }).graph,
  };
}

/** Weights that start at 0 would hide faults, and put finite differences on the corner of a ReLU. */
export const jittered = (weights) =>
  mapTree(weights, (leaf, i) => add(leaf, toTensor(randomArray(leaf.shape, i, -0.1, 0.1))));

export function testEndsOfRanges(id, brief) {
  const numeric = Object.entries(settingsSchema(methodById(id)).properties).filter(
    ([name, { minimum }]) => minimum !== undefined && name !== 'epochs',
  );
  test.each(['minimum', 'maximum'])(
    `${id}: every setting at its %s gives probabilities and intervals`,
    async (end) => {
      const settings = {
        ...Object.fromEntries(numeric.map(([name, schema]) => [name, schema[end]])),
        ...brief,
      };
      const { p, score, interval } = await fitOn(id, viewsFrom(smallViewFiles()), float32, { settings });
      expect(score.every(Number.isFinite)).toBe(true);
      expect([...p, ...interval[0], ...interval[1]].filter((value) => !(value >= 0 && value <= 1))).toEqual(
        [],
      );
    },
  );
}
