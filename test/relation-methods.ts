// Small pairs of views, and what every method of relations must do.
import { expect, test } from 'vitest';
import { factorViews } from '../src/data/catalog/simulate-views';
import { readData } from '../src/notebook/load-data';
import { relations } from '../src/tasks/relations';
import { float32, gpu } from './backends';
import { fitOn } from './node-problems';
import { expectClose } from './numeric';
import { fileOf } from './own-files';

export async function viewsFrom(files) {
  return {
    data: await readData(relations, { files, target: [], controls: [], seed: 0, logs: [] }),
    split: { share: 0 },
  };
}

export const smallViewFiles = () => factorViews({ samples: 20, factors: 2, features: [6, 9], within: 0.7 });

/** `brief` are settings for a run of a second or so. */
export function testRelationMethod(id, { brief, needsPairs }) {
  const fit = (files, backend = float32) => fitOn(id, viewsFrom(files), backend, { settings: brief });

  test(`${id}: the two back ends agree`, async () => {
    expectClose((await fit(smallViewFiles(), gpu)).p, (await fit(smallViewFiles())).p, 5e-3);
  });

  test(`${id}: the known links change no prediction`, async () => {
    const links = fileOf('links.csv', 'source,target\nmicrobe 1,metabolite 9\nmicrobe 6,metabolite 2\n');
    const [before, after] = [await fit(smallViewFiles()), await fit({ ...smallViewFiles(), links })];
    expect(after.predictions).toEqual(before.predictions);
    expect(after.metrics.chancePrecision).not.toBe(before.metrics.chancePrecision);
  });

  test(`${id}: views with gaps, a constant, one feature and no graph give a probability for every pair`, async () => {
    const view1 = fileOf('a.csv', 'x,flat,y\n1.5,7,4e9\n2.5,7,\n0.5,7,1e9\n4.5,7,3e9\n,7,8e9\n3.5,7,2e9\n');
    const view2 = fileOf('b.csv', 'z\n0.3\n0.1\n0.8\n0.2\n0.6\n0.7\n');
    const { rows } = (await fit({ view1, view2 })).predictions;
    expect(
      rows
        .filter(([, , p]) => p >= 0 && p <= 1)
        .map(([source]) => source)
        .toSorted((a, b) => a.localeCompare(b)),
    ).toEqual(['flat', 'x', 'y']);
  });

  test(`${id}: unpaired samples ${needsPairs ? 'are refused' : 'are taken'}`, async () => {
    const view2 = fileOf('b.csv', 'sample,u,v\np,0.3,2\nq,0.1,5\nr,0.8,1\ns,0.2,9\nt,0.6,4\n');
    const fitting = fit({ view1: smallViewFiles().view1, view2 });
    if (needsPairs) await expect(fitting).rejects.toThrow(/share 0 sample names.*morel needs none/);
    else expect((await fitting).predictions.rows).toHaveLength(12);
  });
}
