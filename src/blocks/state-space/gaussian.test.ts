import { test } from 'vitest';
import { backends } from '../../../test/backends';
import { invert, matrixOf } from '../../../test/dense';
import { expectClose } from '../../../test/numeric';
import { readModel } from '../../data/model/read-model';
import { evaluate, tensor, zeros } from '../../engine';
import { updatedCovariance } from './gaussian';
import { compileModel, rowOf } from './row';

test.each(backends)(
  'more readings than states add their information to the prior’s on $label',
  async ({ backend, tolerance }) => {
    const model = readModel('model', {
      states: ['a', 'b'],
      transition: { a: 'a', b: 'b' },
      observation: { product: 'a*b', missing: 'a', sum: 'a + b' },
      processSd: 1,
      observationSd: { product: 0.5, missing: 1, sum: 0.1 },
      initial: { a: { mean: 0, sd: 1 }, b: { mean: 0, sd: 1 } },
    });
    const inputs = { inputs: zeros([2]), z: zeros([3]), mask: tensor([1, 0, 1]), logFactorials: zeros([]) };
    const { sensor } = rowOf(compileModel(model), inputs, { isOpening: false, keepsMixtures: false });
    const P = [
      [2, 0.5],
      [0.5, 1],
    ];
    // At (2, 3) the product's slopes are (3, 2).
    const information = matrixOf(
      2,
      2,
      (i, j) => invert(P).inverse[i][j] + ((3 - i) * (3 - j)) / 0.5 ** 2 + 1 / 0.1 ** 2,
    );
    const prior = { mean: tensor([2, 3], [1, 2]), cov: tensor(P.flat(), [1, 2, 2]) };
    expectClose(
      await evaluate(backend, updatedCovariance(prior, sensor)),
      invert(information).inverse.flat(),
      tolerance,
    );
  },
);
