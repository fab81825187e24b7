// Small graphs, and what every method of link-prediction must do.
import { expect, test } from 'vitest';
import { catalogData } from '../scripts/reproduce/catalog-data';
import { edgesOf } from '../src/data/graph';
import { featuresOf, numberColumn } from '../src/data/network/features';
import { linkPrediction } from '../src/tasks/link-prediction';
import { float32, gpu } from './backends';
import { randomAdjacency } from './graphs';
import { fitOn, graphOf } from './node-problems';
import { expectClose, randomValues } from './numeric';

export const linkGraph = (id) => catalogData(linkPrediction, id);

/** `features` holds a column of values for each feature. The result serves as a method's problem too. */
export function linkData(adjacency, { features = [], pairs } = {}) {
  const ids = adjacency.map((_, i) => `n${i}`);
  const [source, target] = [0, 1].map((end) => Uint32Array.from(pairs ?? [], (pair) => pair[end]));
  return {
    graph: graphOf(adjacency),
    ids,
    features: featuresOf(
      ids.length,
      features.map((column, j) => numberColumn(`f${j}`, Float64Array.from(column))),
    ),
    coordinates: [],
    pairs: pairs && { source, target, names: ids, codes: { source, target } },
    strangers: 0,
    warnings: [],
  };
}

const SIZE = 18;
const everyPair = Array.from({ length: SIZE * SIZE }, (_, at) => [Math.floor(at / SIZE), at % SIZE]);

/** The same training edges, with the free pairs at `hidden` as held-out edges. The last node is isolated, and every pair is asked about. */
export function smallLinks({ hidden = [3, 20, 41, 60], hasFeatures = false } = {}) {
  const adjacency = randomAdjacency(SIZE, 5, 0.2).map((row, i) =>
    row.map((weight, j) => (Math.max(i, j) === SIZE - 1 ? 0 : weight)),
  );
  const free = everyPair.filter(([i, j]) => i < j && !adjacency[i][j]);
  const added = hidden.map((place) => free[place]);
  for (const [i, j] of added) adjacency[i][j] = adjacency[j][i] = 1;
  const features = hasFeatures ? [1, 2].map((seed) => randomValues(SIZE, seed)) : [];
  const data = linkData(adjacency, { features, pairs: everyPair });
  const { source, target } = edgesOf(data.graph);
  return {
    data,
    split: {
      heldOut: added.map(([i, j]) => source.findIndex((own, edge) => own === i && target[edge] === j)),
    },
  };
}

const probabilities = ({ predictions }) => predictions.rows.map((row) => row[2]);

/** `brief` are settings for a run of a second or so; `learns`, for one that reaches the AUC `least` on the airline routes. */
export function testLinkMethod(id, { brief, learns = {}, least = 0.88 }) {
  const fit = (loaded, backend = float32, settings = brief) => fitOn(id, loaded, backend, { settings });

  test(`${id}: the two back ends agree`, async () => {
    const [ours, theirs] = [
      await fit(smallLinks({ hasFeatures: true })),
      await fit(smallLinks({ hasFeatures: true }), gpu),
    ];
    expectClose(probabilities(theirs), probabilities(ours), 5e-3);
  });

  test(`${id}: other held-out edges change no prediction, and nor does the order of a pair`, async () => {
    const [before, after] = [await fit(smallLinks()), await fit(smallLinks({ hidden: [7, 8, 33, 70] }))];
    expect(after.tables.scores).toEqual(before.tables.scores);
    expect(after.metrics.brier).not.toBe(before.metrics.brier);
    const p = probabilities(before);
    expectClose(
      everyPair.map(([i, j]) => p[j * SIZE + i]),
      p,
      1e-5,
    );
  });

  test.each([
    [
      'one edge',
      [
        [0, 1],
        [1, 0],
      ],
      0,
    ],
    ['a path', [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => Number(Math.abs(i - j) === 1))), 3],
    ['a complete graph', [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => Number(i !== j))), 0],
  ])(`${id}: %s gives a probability for each missing link`, async (_, adjacency, missing) => {
    const p = probabilities(await fit({ data: linkData(adjacency), split: { share: 0.4 } }));
    expect(p.filter((value) => value >= 0 && value <= 1)).toHaveLength(missing);
  });

  test(`${id}: it finds hidden airline routes`, async () => {
    const { metrics } = await fit(linkGraph('us-flights'), float32, learns);
    expect(metrics.auc).toBeGreaterThan(least);
  });
}
