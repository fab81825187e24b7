// Two views whose features follow shared factors.
import { randomLcg, randomNormal } from 'd3-random';
import { csvFile, edgeFile, type CatalogData } from './entry';

const USUAL = {
  seed: 1,
  samples: 80,
  factors: 4,
  features: [40, 60],
  /** Beside a factor of standard deviation 1. */
  noise: 1,
  /** The chance of an edge between features of one factor, and of different ones. */
  within: 0.3,
  across: 0.02,
};

/** Each feature is one factor plus noise. Features of the same factor are the known links. */
export function factorViews(changes: Partial<typeof USUAL> = {}): CatalogData['files'] {
  const { seed, samples, factors, features, noise, within, across } = { ...USUAL, ...changes };
  const random = randomLcg(seed);
  const normal = randomNormal.source(random)();
  const levels = Array.from({ length: samples }, () => Array.from({ length: factors }, normal));
  const views = ['microbe', 'metabolite'].map((kind, side) =>
    Array.from({ length: features[side] }, (_, j) => ({
      name: `${kind} ${j + 1}`,
      factor: Math.floor((j * factors) / features[side]),
    })),
  );
  const [view1, view2] = ['microbes.csv', 'metabolites.csv'].map((title, side) =>
    csvFile(
      title,
      ['sample', ...views[side].map(({ name }) => name)],
      levels.map((level, row) => [
        `s${row + 1}`,
        ...views[side].map(({ factor }) => (level[factor] + noise * normal()).toFixed(4)),
      ]),
    ),
  );
  const [edges1, edges2] = ['microbe-graph.csv', 'metabolite-graph.csv'].map((title, side) =>
    edgeFile(
      title,
      views[side].flatMap((one, i) =>
        views[side]
          .slice(i + 1)
          .filter(({ factor }) => random() < (factor === one.factor ? within : across))
          .map(({ name }) => [one.name, name]),
      ),
    ),
  );
  const related = views[0].flatMap((one) =>
    views[1].filter(({ factor }) => factor === one.factor).map(({ name }) => [one.name, name]),
  );
  return { view1, view2, edges1, edges2, links: edgeFile('known-links.csv', related) };
}
