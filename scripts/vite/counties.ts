// Reduces the county data that npm packages ship to an edge list and a node table, at build time.
import { csvFormatRows, csvParse, greatest, tsvParse } from 'd3';
import { neighbors } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';
import type { Plugin } from 'vite';
import { packageFile } from './vega-datasets.ts';

const PREFIX = 'virtual:counties/';

interface Variable {
  name: string;
  /** By FIPS code. */
  values: Map<number, number>;
}

function percent(share: string): number {
  return Number((100 * Number(share)).toPrecision(6));
}

function habitat(species: string): Variable {
  const rows = csvParse(packageFile('vega-datasets/data/species.csv')).filter(
    (row) => row.common_name === species,
  );
  return {
    name: 'habitat (% of area)',
    values: new Map(rows.map((row) => [Number(row.county_id), percent(row.habitat_yearround_pct)])),
  };
}

function unemployment(): Variable {
  const rows = tsvParse(packageFile('vega-datasets/data/unemployment.tsv'));
  return {
    name: 'unemployment rate',
    values: new Map(rows.map((row) => [Number(row.id), Number(row.rate)])),
  };
}

const VARIABLES: Record<string, () => Variable> = {
  unemployment,
  deer: () => habitat('White-tailed Deer'),
  robin: () => habitat('American Robin'),
};

/** The largest connected group of counties that have a value. */
function countyTables({ name, values }: Variable): { edges: string; nodes: string } {
  const atlas = JSON.parse(packageFile('us-atlas/counties-10m.json')) as Topology<{
    counties: GeometryCollection;
  }>;
  const { geometries } = atlas.objects.counties;
  const ids = geometries.map((county) => String(county.id));
  const hasValue = (county: number): boolean => values.has(Number(ids[county]));
  const touching = neighbors(geometries).map((others) => others.filter(hasValue));

  const unseen = new Set([...ids.keys()].filter(hasValue));
  const groups: number[][] = [];
  for (const root of unseen) {
    const group = [root];
    unseen.delete(root);
    for (const county of group) group.push(...touching[county].filter((other) => unseen.delete(other)));
    groups.push(group);
  }
  const counties = (greatest(groups, (group) => group.length) ?? []).toSorted(
    (a, b) => Number(ids[a]) - Number(ids[b]),
  );
  const borders = counties.flatMap((county) =>
    touching[county].filter((other) => other > county).map((other) => [ids[county], ids[other]]),
  );
  return {
    edges: csvFormatRows([['source', 'target'], ...borders]),
    nodes: csvFormatRows([
      ['id', name],
      ...counties.map((county) => [ids[county], String(values.get(Number(ids[county])))]),
    ]),
  };
}

export function counties(): Plugin {
  return {
    name: 'counties',
    resolveId: (id) => (id.startsWith(PREFIX) ? `\0${id}` : undefined),
    load(id) {
      if (!id.startsWith(`\0${PREFIX}`)) return undefined;
      const tables = countyTables(VARIABLES[id.slice(PREFIX.length + 1)]());
      return Object.entries(tables)
        .map(([role, text]) => `export const ${role} = ${JSON.stringify(text)};`)
        .join('\n');
    },
  };
}
