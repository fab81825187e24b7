// Bins three million flights at build time, so that the page carries a small table.
import { csvFormatRows, csvParse } from 'd3';
import { parquetRead } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { readFileSync } from 'node:fs';
import type { Plugin } from 'vite';
import { cached } from './cache.ts';
import { packageFile, packagePath } from './vega-datasets.ts';

const ID = 'virtual:airport-delays';
const AIRPORTS = 40;
const BIN_MILLISECONDS = 3 * 3_600_000;
const [START, END] = [Date.UTC(2001, 0, 1), Date.UTC(2001, 6, 1)];
/** The mean of fewer flights says little, and is left as a gap. */
const FEWEST_FLIGHTS = 3;

async function flightColumns(): Promise<Record<string, unknown[]>> {
  const columns: Record<string, unknown[]> = { date: [], delay: [], origin: [] };
  await parquetRead({
    file: new Uint8Array(readFileSync(packagePath('vega-datasets/data/flights-3m.parquet'))).buffer,
    columns: Object.keys(columns),
    compressors,
    onChunk: ({ columnName, columnData, rowStart }) => {
      for (let i = 0; i < columnData.length; i++) columns[columnName][rowStart + i] = columnData[i];
    },
  });
  return columns;
}

async function tables(): Promise<Record<string, string>> {
  const { date, delay, origin } = await flightColumns();
  const bins = (END - START) / BIN_MILLISECONDS;
  const airports = csvParse(packageFile('vega-datasets/data/airports.csv'))
    .filter(({ longitude, latitude }) => Number(longitude) > -125 && Number(latitude) > 24)
    .map(({ iata, longitude, latitude }) => ({
      iata,
      place: [longitude, latitude],
      flights: 0,
      counts: new Uint16Array(bins + 1),
      totals: new Int32Array(bins + 1),
    }));
  const byCode = new Map<unknown, (typeof airports)[number]>(
    airports.map((airport) => [airport.iata, airport]),
  );
  origin.forEach((code, flight) => {
    const [airport, bin] = [byCode.get(code), Math.floor((Number(date[flight]) - START) / BIN_MILLISECONDS)];
    if (!airport) return;
    airport.flights++;
    airport.counts[bin]++;
    airport.totals[bin] += Number(delay[flight]);
  });
  const busiest = airports.toSorted((a, b) => b.flights - a.flights).slice(0, AIRPORTS);
  const rows = Array.from({ length: bins }, (_, bin) => [
    new Date(START + bin * BIN_MILLISECONDS).toISOString().slice(0, 16).replace('T', ' '),
    ...busiest.map(({ counts, totals }) =>
      counts[bin] < FEWEST_FLIGHTS ? '' : String(Math.round(totals[bin] / counts[bin])),
    ),
  ]);
  return {
    series: csvFormatRows([['time', ...busiest.map(({ iata }) => iata)], ...rows]),
    sites: csvFormatRows([
      ['id', 'longitude', 'latitude'],
      ...busiest.map(({ iata, place }) => [iata, ...place]),
    ]),
  };
}

async function moduleText(): Promise<string> {
  return Object.entries(await tables())
    .map(([role, text]) => `export const ${role} = ${JSON.stringify(text)};`)
    .join('\n');
}

let binned: Promise<string> | undefined;

export function airportDelays(): Plugin {
  return {
    name: 'airport-delays',
    resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
    load(id) {
      if (id !== `\0${ID}`) return undefined;
      const inputs = readFileSync(import.meta.filename, 'utf8') + packageFile('vega-datasets/package.json');
      return (binned ??= cached(inputs, moduleText));
    },
  };
}
