import { expect, test } from 'vitest';
import { scoresOn } from '../../../../scripts/reproduce/catalog-data';
import { float32 } from '../../../../test/backends';
import { fitOn, hasPaperData } from '../../../../test/node-problems';
import { fileOf } from '../../../../test/own-files';
import { testRelationMethod, viewsFrom } from '../../../../test/relation-methods';
import { spearman } from '.';
import { ranksOf } from './fit';

testRelationMethod('spearman', { brief: {}, needsPairs: true });

test('ties share their mean rank, and a gap has none', () => {
  expect([...ranksOf(Float64Array.of(5, NaN, 1, 5, 9, 5))]).toEqual([3, NaN, 1, 3, 5, 3]);
});

test.each([
  ['signed', -0.8],
  ['absolute', 0.8],
])('%s: 1 − 6 Σd² / n (n² − 1), with samples matched by name, and its odds', async (sign, rho) => {
  const view1 = fileOf('a.csv', 'sample,x\na,10\nb,20\nc,35\nd,400\ne,5000\n');
  const view2 = fileOf('b.csv', 'sample,y\ne,1\nc,2\nz,77\nd,3\na,4\nb,5\n');
  const { score, p } = await fitOn('spearman', viewsFrom({ view1, view2 }), float32, { settings: { sign } });
  expect(score[0]).toBeCloseTo(rho, 5);
  const density = (centre) => Math.exp(-((Math.atanh(-0.8) - Math.atanh(centre)) ** 2) / (2 * 0.53));
  const linked = sign === 'signed' ? density(0.3) : (density(0.3) + density(-0.3)) / 2;
  expect(p[0]).toBeCloseTo(linked / (linked + density(0)), 5);
});

test.runIf(hasPaperData).each([
  ['signed', 42],
  ['absolute', 77],
])('on cystic fibrosis, %s finds %i of the 159 links', async (sign, found) => {
  const { positiveAccuracy, negativeAccuracy } = await scoresOn('cystic-fibrosis', spearman, { sign })(0);
  expect(positiveAccuracy).toBe(found / 159);
  expect(negativeAccuracy).toBeGreaterThan(0.97);
});
