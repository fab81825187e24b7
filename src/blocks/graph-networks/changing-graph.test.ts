import { expect, test } from 'vitest';
import { backends } from '../../../test/backends';
import { matrixOf, product } from '../../../test/dense';
import { normalisedAdjacency, randomAdjacency } from '../../../test/graphs';
import { graphOf } from '../../../test/node-problems';
import { expectClose, randomArray, toTensor } from '../../../test/numeric';
import { grad, mul, square, sum } from '../../engine';
import { ChangingGraphProgram } from './changing-graph';

const SIZE = 80;

test.each(backends)(
  'each graph gives its dense product and gradient, as the slot grows and empties ($label)',
  async ({ backend, tolerance }) => {
    const start = randomArray([SIZE, 3], 1);
    using changing = new ChangingGraphProgram(backend, toTensor(start), (x, convolve) => ({
      state: convolve(x),
      output: grad((y) => mul(sum(square(convolve(y))), 0.5))(x),
    }));
    let x = matrixOf(SIZE, 3, (i, j) => start.data[3 * i + j]);
    const programs = new Set();
    const sparse = randomAdjacency(SIZE, 1, 0.02);
    for (const adjacency of [sparse, randomAdjacency(SIZE, 2, 0.6), sparse, matrixOf(SIZE, SIZE, () => 0)]) {
      const program = await changing.on(graphOf(adjacency));
      programs.add(program);
      await program.run();
      const s = normalisedAdjacency(adjacency.map((row, i) => row.with(i, 1)));
      x = product(s, x);
      expectClose(await program.read(({ own }) => own), x.flat(), tolerance);
      expectClose(await program.output(), product(s, x).flat(), tolerance);
    }
    expect(programs.size).toBe(2);
  },
);
