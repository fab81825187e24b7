// Fields on a regular grid of times and places, from Hamelijnck et al. (2021).
import { randomLcg, randomNormal } from 'd3-random';
import { csvFile, linesIn, pinned, type CatalogData, type CatalogEntry } from './entry';

const TREES = pinned(
  'AaltoML/BayesNewton/f72ae9a6ca69f9cce8e62135c9f78dda4825b4df',
  'data/TRI2TU-data.csv',
  147_287,
  '47364ce183d1e8c6e0adab706b6b5ffa4c832a3b7b731606643d1633be1789b2',
);
/** Bins and their sides in metres. The plot's long side plays the part of time. */
const PLOT = { steps: 200, stepLength: 5, strips: 20, stripWidth: 25 };

/** A row of readings for each step, at sites along a line. */
function filesAlongLine(name: string, rows: number[][], spacing: number): CatalogData['files'] {
  const names = rows[0].map((_, site) => `s${site}`);
  return {
    series: csvFile(
      name,
      ['time', ...names],
      rows.map((row, step) => [step, ...row]),
    ),
    sites: csvFile(
      'sites.csv',
      ['id', 'x', 'y'],
      names.map((id, site) => [id, site * spacing, 0]),
    ),
  };
}

/** f(t, r) = 50 sin(4πr) Σ 2⁻ⁱ sin(2π (2²⁺ⁱ + sᵢ) 3t) for i = 3 … 7 and sᵢ ~ U(0, 2ⁱ), on even grids over [0, 1]. */
export function standingWave(
  steps: number,
  sites: number,
  seed: number,
): { truth: number[]; files: CatalogData['files'] } {
  const uniform = randomLcg((seed + 1) * 7919);
  const noise = randomNormal.source(uniform)(0, 0.1);
  const waves = [3, 4, 5, 6, 7].map((i) => ({ height: 50 / 2 ** i, cycles: 3 * 2 ** i * (4 + uniform()) }));
  const rows = Array.from({ length: steps }, (_, step) => {
    const swing = waves.reduce(
      (total, { height, cycles }) => total + height * Math.sin((2 * Math.PI * cycles * step) / (steps - 1)),
      0,
    );
    return Array.from({ length: sites }, (__, site) => swing * Math.sin((4 * Math.PI * site) / (sites - 1)));
  });
  const readings = rows.map((row) => row.map((value) => value + noise()));
  return { truth: rows.flat(), files: filesAlongLine('wave.csv', readings, 1 / (sites - 1)) };
}

export const rainforestTrees: CatalogEntry = {
  id: 'rainforest-trees',
  task: 'space-time',
  title: 'Counts of one species of tree in 200 × 20 bins of a rainforest plot in Panama',
  credit: 'Condit, “Tropical Forest Census Plots”, 1998, through BayesNewton',
  licence: 'Apache-2.0 (the repository)',
  downloads: [TREES],
  async load(fetchFile) {
    const bytes = await fetchFile(TREES);
    const counts = Array.from({ length: PLOT.steps }, () => Array.from({ length: PLOT.strips }, () => 0));
    for (const line of linesIn(bytes)) {
      const [x, y] = line.split(',').map(Number);
      counts[Math.floor(x / PLOT.stepLength)][Math.floor(y / PLOT.stripWidth)]++;
    }
    return { files: filesAlongLine('trees.csv', counts, PLOT.stripWidth), split: { share: 0.1 } };
  },
};
