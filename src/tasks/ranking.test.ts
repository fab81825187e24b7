import fc from 'fast-check';
import { expect, test } from 'vitest';
import { averagePrecision, rocAuc, rocCurve } from './ranking';

const scores = fc.array(fc.integer({ min: 0, max: 6 }), { minLength: 1, maxLength: 30 });

test('average precision is the mean, over the positives, of the precision down to their score', () => {
  fc.assert(
    fc.property(scores, scores, (good, bad) => {
      const reaching = (some, score) => some.filter((other) => other >= score).length;
      const precisions = good.map((score) => reaching(good, score) / reaching([...good, ...bad], score));
      expect(averagePrecision(good, bad)).toBeCloseTo(precisions.reduce((a, b) => a + b) / good.length, 10);
    }),
    { seed: 1 },
  );
});

test('the area under the drawn curve is the AUC', () => {
  fc.assert(
    fc.property(scores, scores, (good, bad) => {
      const { x, y } = rocCurve(good, bad);
      const area = x
        .slice(1)
        .reduce((total, right, i) => total + ((right - x[i]) * (y[i] + y[i + 1])) / 2, 0);
      expect(area).toBeCloseTo(rocAuc(good, bad), 10);
    }),
    { seed: 2 },
  );
});
