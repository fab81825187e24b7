import { InputError, quote } from '../errors';
import { textFile } from '../source-file';
import { chameleon } from './chameleon';
import type { CatalogData, CatalogEntry } from './entry';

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
  chameleon,
];

export function catalogEntry(id: string): CatalogEntry {
  const entry = catalog.find((candidate) => candidate.id === id);
  if (entry) return entry;
  throw new InputError(
    `There is no data set ${quote(id)}; choose one of ${catalog.map((known) => known.id).join(', ')}`,
  );
}
