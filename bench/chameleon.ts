// The deep GMRF that the benchmarks time: three layers on Chameleon, with the paper's settings.
import { catalogGraph, type GraphData } from '../scripts/reproduce/graph-data';
import { column, mul, normal, randomKey, split, valueAndGrad, type Tensor } from '../src/engine';
import type { Spectrum } from '../src/kernels';
import { graphDgmrf, type DgmrfSettings } from '../src/methods/node-regression/graph-dgmrf';
import { elbo, type Parameters } from '../src/methods/node-regression/graph-dgmrf/elbo';
import { startingPoint } from '../src/methods/node-regression/graph-dgmrf/start';
import { prepare, type Prepared } from '../src/methods/node-regression/graph-dgmrf/training';
import { nodeRegression } from '../src/tasks/node-regression';

export interface Chameleon {
  loaded: GraphData;
  settings: DgmrfSettings;
  prepared: Prepared;
}

export async function chameleon(): Promise<Chameleon> {
  const loaded = await catalogGraph('wikipedia-chameleon');
  const { data, split: given } = loaded;
  const settings = graphDgmrf.settings.parse({ ...graphDgmrf.paperPreset({}), layers: 3 }) as DgmrfSettings;
  const problem = nodeRegression.problem(data, nodeRegression.split(data, { split: given, seed: 0 }));
  return { loaded, settings, prepared: prepare(problem, settings) };
}

/** The loss and its gradient at the start, and the noise behind them, which a peer needs to give the same. */
export function firstStep(
  { settings, prepared: { structure, y, mask } }: Chameleon,
  spectrum: Spectrum,
): Record<'start' | 'gradient', Parameters> & Record<'value' | 'noise', Tensor> {
  const [start, key] = [startingPoint(settings, { y, featureCount: 0 }, 0), randomKey(0)];
  const evidence = { ...structure, spectrum, y: column(y), mask: column(mask) };
  const loss = (parameters: Parameters): Tensor =>
    mul(elbo(parameters, evidence, key, settings.samples), -1 / y.length);
  return { start, ...valueAndGrad(loss)(start), noise: normal(split(key)[0], [y.length, settings.samples]) };
}
