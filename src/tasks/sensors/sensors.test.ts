import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { catalogData } from '../../../scripts/reproduce/catalog-data';
import { expectClose } from '../../../test/numeric';
import { fileOf } from '../../../test/own-files';
import { sensorsFrom, waveFiles } from '../../../test/sensor-methods';
import { edgesOf } from '../../data/graph';
import { HostRandom } from '../../engine';
import { networkForecast } from '../network-forecast';
import { forecastScores } from '../network-forecast/scores';
import { historiesOf, splitInTime } from '../network-forecast/split';
import { spaceTime } from '../space-time';
import { outages, splitCells } from '../space-time/split';

const SERIES = 'time,a,b,c\n0,1,2,3\n1,2,,4\n3,3,4,5\n';
const read = (contents, controls) =>
  sensorsFrom(
    Object.fromEntries(
      Object.entries({ series: SERIES, ...contents }).map(([role, text]) => [
        role,
        fileOf(`${role}.csv`, text),
      ]),
    ),
    controls,
  );

describe('reading', () => {
  test.each([SERIES, 'time,site,value\n0,a,1\n0,b,2\n0,c,3\n3,a,3\n3,b,4\n3,c,5\n1,a,2\n1,c,4\n'])(
    'a skipped time is an empty step: %j',
    async (series) => {
      expect([...(await read({ series })).values]).toEqual([1, 2, 3, 2, NaN, 4, NaN, NaN, NaN, 3, 4, 5]);
    },
  );

  test('longitudes shrink with the latitude, the sites are matched by name, and a spare one is named', async () => {
    const { layout, warnings } = await read({
      sites: 'station,lat,lon\nc,60.5,-179\nz,0,0\na,59.5,179\nb,60,180\n',
    });
    expectClose([...layout.positions.x, ...layout.positions.y], [-0.5, 0, 0.5, -0.5, 0, 0.5], 1e-9);
    expect(edgesOf(layout.graph).source.length).toBeGreaterThan(1);
    expect(warnings).toEqual([
      expect.stringContaining('sites.csv: 1 site left out, having no column in series.csv: "z"'),
    ]);
  });

  test.each([
    ['a b', 'a\u00a0b'],
    ['a\u00a0b', 'a b'],
  ])('the site %j is found under another kind of space', async (column, name) => {
    const { layout, warnings } = await read({
      series: SERIES.replace(',a,', `,${column},`),
      edges: `source,target\n${name},b\n${column},c\n`,
      sites: `id,x,y\nb,0,0\nc,1,3\n${name},2,0\n`,
    });
    expect(layout.arcs).toMatchObject({ source: [0, 0, 1, 2], target: [1, 2, 0, 0] });
    expectClose(layout.positions.x[0] - layout.positions.x[1], 2, 1e-9);
    expect(warnings).toEqual([]);
  });

  test('edges that name no site are refused with both spellings, and their weights are not blamed', async () => {
    await expect(read({ edges: 'source,target,weight\nA,B,2\n' })).rejects.toThrow(
      'edges.csv: it names no site of series.csv; it has "A", "B", and the sites are "a", "b", "c"',
    );
  });

  test('sites that the edges lack or add are named, and a list stands for both directions unless it has some', async () => {
    const { layout, warnings } = await read({ edges: 'source,target\nb,a\nb,q\n' });
    expect(layout.arcs).toEqual({ source: [0, 1], target: [1, 0], weight: [1, 1] });
    expect(warnings.join()).toMatch(/lacks are dropped: "q".*no edge reaches 1 site of series.csv: "c"/);
    expect((await read({ edges: 'source,target,weight\na,b,1\nb,a,3\nb,c,2\n' })).layout.arcs).toEqual({
      source: [0, 1, 1],
      target: [1, 0, 2],
      weight: [1, 3, 2],
    });
  });

  test('covariates come by site from a long table, and for all sites from a control', async () => {
    const covariates = 'time,site,wind u,heat\n0,a,1,0\n0,b,-1,0\n1,a,-1,2\n1,b,1,2\n';
    const { layout } = await read(
      { series: 'time,a,b,rain\n0,1,2,5\n1,2,3,9\n2,3,4,\n3,4,5,7\n', covariates },
      ['rain'],
    );
    expect(layout.covariates.map(({ name }) => name)).toEqual(['rain', 'wind u', 'heat']);
    expectClose(
      layout.covariates[0].values,
      [-1, -1, 1, 1, 1, 1, 0, 0].map((value) => value * Math.sqrt(1.5)),
      1e-9,
    );
    expectClose(layout.covariates[1].values, [1, -1, -1, 1, -1, 1, -1, 1], 1e-9);
  });

  test.each([
    [{ sites: 'id,x,y\na,0,0\nc,1,1\n' }, 'sites.csv: no position for 1 site of series.csv: "b"'],
    [{ sites: 'id,x,y\na,0,0\nb,,1\nc,1,1\n' }, 'sites.csv, line 3, column "x": the node has no position'],
    [{ sites: 'id,height,age\na,0,0\nb,2,1\nc,1,1\n' }, 'sites.csv: the sites need the columns x and y'],
    [{ series: SERIES.replace(',c', ',a') }, 'series.csv: two columns are called "a"'],
    [{ edges: '0,1\n1,0\n', series: SERIES }, 'series.csv'],
  ])('refuses %j', async (contents, message) => {
    await expect(read(contents)).rejects.toThrow(message);
  });

  test('the airport delays have the time of day, and gaps at night', async () => {
    const { data } = await catalogData(spaceTime, 'airport-delays');
    expect(spaceTime.describe(data)).toMatch(
      /^168 rows at 40 sites from 2001-02-08 00:00 to 2001-02-28 21:00, positions/,
    );
    expectClose(data.layout.dayShare.subarray(6, 10), [0.75, 0.875, 0, 0.125], 1e-6);
    expect(
      splitInTime((await catalogData(networkForecast, 'airport-delays-long')).data, { split: { share: 0 } })
        .horizon,
    ).toBe(4);
  });
});

describe('outages', () => {
  test('they are whole stretches, near the share that is asked for, and leave each site a reading', () => {
    fc.assert(
      fc.property(fc.nat(999), fc.constantFrom(0.05, 0.2, 0.99), (seed, share) => {
        const hidden = outages(new Float64Array(200 * 60), 60, share, 12, new HostRandom(seed));
        expect(
          Math.abs(hidden.reduce((a, b) => a + b, 0) / hidden.length - Math.min(share, 0.96)),
        ).toBeLessThan(0.02);
        for (let site = 0; site < 60; site++) {
          const runs = hidden
            .filter((_, cell) => cell % 60 === site)
            .join('')
            .split(/0+/);
          expect(runs.length).toBeGreaterThan(1);
          expect(runs.slice(1, -1).filter(({ length }) => length % 12 > 0)).toEqual([]);
        }
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  test('a regional one takes the same neighbouring sites each time', async () => {
    const { heldOut } = splitCells(await sensorsFrom(waveFiles()), {
      split: { share: 0.2 },
      seed: 1,
      protocol: 'regional',
    });
    const patterns = new Set(
      Array.from({ length: 40 }, (_, step) => heldOut.slice(5 * step, 5 * step + 5).join('')),
    );
    patterns.delete('00000');
    expect(['11000', '01010', '01100']).toContain([...patterns].join());
  });
});

describe('forecasts', () => {
  test('a history ends just before its origin', () => {
    expect([...historiesOf(Float64Array.of(1, 2, 3, 4, 5, 6), 2, [1, 3], 2).values]).toEqual([
      NaN,
      NaN,
      1,
      2,
      3,
      4,
      5,
      6,
    ]);
  });

  test('the empty rows set the horizon, within a limit', async () => {
    const split = async (asked) =>
      splitInTime(await sensorsFrom(waveFiles({ asked })), { split: { share: 0.25 } });
    expect(await split(7)).toMatchObject({ trained: 30, known: 40, horizon: 7 });
    await expect(split(97)).rejects.toThrow(
      'waves.csv: its empty rows at the end ask for 97 steps, and the limit is 96',
    );
  });

  test('the scores by hand', () => {
    expect(forecastScores([{ truth: 0, mean: 0, sd: 1 }]).crps).toBeCloseTo(0.233695, 6);
    const { quantileLoss50, quantileLoss90, mape, coverage80 } = forecastScores([
      { truth: 4, mean: 5, sd: 1 },
      { truth: -6, mean: -9, sd: 1 },
    ]);
    expectClose(
      [quantileLoss50, quantileLoss90, mape, coverage80],
      [0.4, (0.2 * 2.28155 + 1.8 * 1.71845) / 10, 0.375, 0.5],
      1e-5,
    );
  });
});
