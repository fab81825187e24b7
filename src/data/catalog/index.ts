import { InputError, quote } from '../errors';
import { modelPresets } from '../model/presets';
import { PLANT_HOLDOUT, plants } from '../series/plants';
import { textFile } from '../source-file';
import { advectionSets } from './advection';
import type { CatalogData, CatalogEntry } from './entry';
import { graphSets } from './graphs';
import { labelledGraphSets } from './labelled-graphs';
import { linkGraphSets } from './link-graphs';
import { moleculeSets } from './molecules';
import { viewSets } from './views';
import { engine } from './engine';
import { rainforestTrees } from './fields';
import { sensorSets } from './sensors';
import { seriesSets } from './series';

function countyEntry(
  id: string,
  title: string,
  source: string,
  tables: () => Promise<{ edges: string; nodes: string }>,
): CatalogEntry {
  const load = async (): Promise<CatalogData> => {
    const { edges, nodes } = await tables();
    return {
      files: { edges: textFile('borders.csv', edges), nodes: textFile(`${id}.csv`, nodes) },
      split: { share: 0.5 },
    };
  };
  const credit = `${source}, through vega-datasets; borders from the US Census Bureau, through us-atlas`;
  return { id, task: 'node-regression', title, credit, licence: 'public domain', map: 'us-counties', load };
}

const co2: CatalogEntry = {
  id: 'mauna-loa-co2',
  task: 'dynamics',
  title: 'Monthly CO₂ at Mauna Loa, 1958 to 2020',
  credit: 'Scripps CO₂ Program, through vega-datasets',
  licence: 'CC BY 4.0',
  load: async () => {
    const { default: text } = await import('virtual:vega-datasets/co2-concentration.csv');
    return { files: { series: textFile('co2.csv', text) }, split: { share: 0.1 }, target: ['CO2'] };
  },
};

const simulations = [...modelPresets].map(([id, { title, credit }]): CatalogEntry => {
  const load = async (): Promise<CatalogData> => ({
    files: { model: textFile(id, JSON.stringify({ preset: id })) },
    split: { share: 0 },
  });
  return { id, task: 'filtering', title, credit, licence: 'simulated', load };
});

const plantSimulations = [...plants].map(([id, { title, credit }]): CatalogEntry => {
  const load = async (): Promise<CatalogData> => ({
    files: { series: textFile(id, JSON.stringify({ plant: id })) },
    split: { share: PLANT_HOLDOUT },
  });
  return { id, task: 'dynamics', title, credit, licence: 'simulated', load };
});

export const catalog: readonly CatalogEntry[] = [
  countyEntry(
    'us-unemployment',
    'Unemployment in US counties, about 2009',
    'US Bureau of Labor Statistics',
    () => import('virtual:counties/unemployment'),
  ),
  countyEntry(
    'us-deer-habitat',
    'Habitat of the white-tailed deer in US counties',
    'US Geological Survey',
    () => import('virtual:counties/deer'),
  ),
  countyEntry(
    'us-robin-habitat',
    'Habitat of the American robin in US counties',
    'US Geological Survey',
    () => import('virtual:counties/robin'),
  ),
  ...graphSets,
  ...labelledGraphSets,
  ...linkGraphSets,
  ...viewSets,
  co2,
  ...seriesSets,
  engine,
  ...sensorSets,
  ...advectionSets,
  rainforestTrees,
  ...moleculeSets,
  ...plantSimulations,
  ...simulations,
];

export function catalogEntry(id: string): CatalogEntry {
  const entry = catalog.find((candidate) => candidate.id === id);
  if (entry) return entry;
  throw new InputError(
    `There is no data set ${quote(id)}; choose one of ${catalog.map((known) => known.id).join(', ')}`,
  );
}
