import type { CatalogEntry } from './entry';

export const advectionSets: CatalogEntry[] = (
  [
    ['advection', 'PAPER_ADVECTION', '30 × 30'],
    ['small-advection', 'SMALL_ADVECTION', '16 × 16'],
  ] as const
).map(([id, setup, size]) => ({
  id,
  task: 'space-time',
  title: `A field that drifts and diffuses on a periodic ${size} lattice`,
  credit: 'After Lippert, Kranstauber, van Loon and Forré, 2023',
  licence: 'simulated',
  async load() {
    const simulator = await import('./simulate-advection');
    const { files, split } = simulator.advection(simulator[setup]);
    return { files, split };
  },
}));
