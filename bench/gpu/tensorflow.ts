// Of TensorFlow.js's ways to a sparse product, sparseSegmentSum is the fastest by far. It has no gradient of its own.
import '@tensorflow/tfjs-backend-webgpu';
import * as tf from '@tensorflow/tfjs-core';
// By its path, so that Vite loads it: Node cannot resolve its imports.
import '../../node_modules/@tensorflow/tfjs-core/dist/register_all_gradients';
import { RATE, type Entries, type Library, type Model, type Trainer } from './models';

/** A dropped entry reads a row of zeros, which is also what the last entry gives the last row. */
function sumInto(
  x: tf.Tensor,
  rows: number,
  to: Uint32Array,
  from: Uint32Array,
  order: Uint32Array,
  kept?: Uint8Array,
): tf.Tensor {
  const [zeroRow] = x.shape;
  const [sources, segments] = [zeroRow, rows - 1].map((last) => new Int32Array(order.length + 1).fill(last));
  order.forEach((entry, i) => {
    segments[i] = to[entry];
    if (kept?.[entry] !== 0) sources[i] = from[entry];
  });
  const isPadded = kept !== undefined || segments[order.length - 1] < rows - 1;
  const [indices, ids] = [sources, segments].map((list) =>
    tf.tensor1d(isPadded ? list : list.subarray(0, -1), 'int32'),
  );
  return tf.sparse.sparseSegmentSum(
    isPadded
      ? tf.pad(x, [
          [0, 1],
          [0, 0],
        ])
      : x,
    indices,
    ids,
  );
}

function sparse({ rows, columns, row, column }: Entries): (x: tf.Tensor, dropped?: number) => tf.Tensor {
  const byRow = row.map((_, entry) => entry);
  const byColumn = byRow.toSorted((a, b) => column[a] - column[b]);
  return (block, dropped = 0) => {
    // TensorFlow.js draws all its random numbers on the CPU.
    const kept =
      dropped > 0 ? new Uint8Array(row.length).map(() => Number(Math.random() >= dropped)) : undefined;
    const product = tf.customGrad((x) => ({
      value: sumInto(x as tf.Tensor, rows, row, column, byRow, kept),
      gradFunc: (g: tf.Tensor) => sumInto(g, columns, column, row, byColumn, kept),
    }))(block);
    return kept ? tf.div(product, 1 - dropped) : product;
  };
}

const library: Library<tf.Tensor> = {
  ...tf,
  constant: (values, shape) => tf.tensor(Float32Array.from(values), shape),
  matmul: tf.matMul,
  sparse,
  normal: (shape) => tf.randomNormal(shape),
};

export const name = `TensorFlow.js ${tf.version_core}`;

export async function train({ start, prepare }: Model): Promise<Trainer> {
  if (!(await tf.setBackend('webgpu'))) throw new Error('TensorFlow.js found no adapter');
  const loss = prepare(library);
  const variables = start.map(({ values, shape }) => tf.variable(library.constant(values, shape)));
  const adam = tf.train.adam(RATE);
  return {
    answer: () => {
      const { value, grads } = tf.variableGrads(() => loss(variables, false) as tf.Scalar, variables);
      return Promise.all(
        [value, ...variables.map((variable) => grads[variable.name])].map((result) => result.data()),
      );
    },
    run: async (steps) => {
      for (let step = 0; step < steps; step++)
        adam.minimize(() => loss(variables, true) as tf.Scalar, false, variables);
      await variables[0].data();
    },
  };
}
