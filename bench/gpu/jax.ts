// jax-js has no sparse arrays. Rows of like length are padded into blocks, whose gather, product and sum fuse into one
// kernel: three times as fast as a dense product. The whole step, Adam too, is one jitted function.
import { defaultDevice, init, jit, nn, numpy as np, random, valueAndGrad } from '@jax-js/jax';
import { RATE, type Entries, type Library, type Model, type Trainer } from './models';

type Operand = np.Array | number;

/** Every function of jax-js consumes its arguments. This one borrows them, which costs nothing in a trace. */
function borrowing<Rest extends Operand[]>(f: (x: np.Array, ...rest: Rest) => np.Array): typeof f {
  return (x, ...rest) =>
    f(x.ref, ...(rest.map((other) => (typeof other === 'number' ? other : other.ref)) as Rest));
}

const constant = (values: ArrayLike<number>, shape: number[]): np.Array =>
  np.array(Float32Array.from(values), { shape });
const integers = (values: number[], shape: number[]): np.Array =>
  np.array(Int32Array.from(values), { shape, dtype: np.int32 });

let key: np.Array;

function nextKey(): np.Array {
  const [kept, given] = random.split(key);
  key = kept;
  return given;
}

function dropout(x: np.Array, share: number): np.Array {
  return np.where(random.bernoulli(nextKey(), 1 - share, x.shape), x.ref.div(1 - share), 0);
}

function sparse({ rows, row, column }: Entries): (x: np.Array, dropped?: number) => np.Array {
  const lists = Array.from({ length: rows }, (): number[] => []);
  row.forEach((i, entry) => lists[i].push(column[entry]));
  const groups: number[][] = [];
  lists.forEach(({ length }, i) => (groups[Math.ceil(Math.log2(Math.max(length, 2)))] ??= []).push(i));
  const blocks = Object.values(groups).map((members) => {
    const width = Math.max(...members.map((i) => lists[i].length));
    const padded = members.flatMap((i) => Array.from({ length: width }, (_, k) => lists[i].at(k)));
    return {
      columns: integers(
        padded.map((j) => j ?? 0),
        [members.length, width],
      ),
      weights: constant(
        padded.map((j) => Number(j !== undefined)),
        [members.length, width, 1],
      ),
    };
  });
  const places: number[] = [];
  groups.flat().forEach((i, place) => (places[i] = place));
  const order = integers(places, [rows]);
  return (x, dropped = 0) => {
    const sums = blocks.map(({ columns, weights }) =>
      np
        .take(x.ref, columns.ref, 0)
        .mul(dropped > 0 ? dropout(weights, dropped) : weights.ref)
        .sum(1),
    );
    return np.take(np.concatenate(sums), order.ref, 0);
  };
}

const library: Library<np.Array> = {
  add: borrowing((a, b: Operand) => a.add(b)),
  sub: borrowing((a, b: Operand) => a.sub(b)),
  mul: borrowing((a, b: Operand) => a.mul(b)),
  div: borrowing((a, b: Operand) => a.div(b)),
  exp: borrowing(np.exp),
  log: borrowing(np.log),
  log1p: borrowing(np.log1p),
  tanh: borrowing(np.tanh),
  square: borrowing(np.square),
  sigmoid: borrowing(nn.sigmoid),
  softplus: borrowing(nn.softplus),
  relu: borrowing(nn.relu),
  logSoftmax: borrowing((x) => nn.logSoftmax(x)),
  sum: borrowing((x) => x.sum()),
  matmul: borrowing((a, b: np.Array) => np.matmul(a, b)),
  normal: (shape) => random.normal(nextKey(), shape),
  constant,
  sparse,
  dropout,
};

type State = Record<'parameters' | 'first' | 'second', np.Array[]> & Record<'key' | 'steps', np.Array>;

export const name = 'jax-js';

export async function train({ start, prepare }: Model): Promise<Trainer> {
  if (!(await init('webgpu')).includes('webgpu')) throw new Error('jax-js found no adapter');
  defaultDevice('webgpu');
  const loss = prepare(library);
  const slope = (parameters: np.Array[], isRandom: boolean): [np.Array, np.Array[]] =>
    valueAndGrad((at: np.Array[]) => loss(at, isRandom))(parameters.map((leaf) => leaf.ref));
  const starting = (): np.Array[] => start.map(({ values, shape }) => constant(values, shape));
  const none = (): np.Array[] => start.map(({ shape }) => np.zeros(shape));

  const step = jit((before: State): State => {
    ({ key } = before);
    const [, gradient] = slope(before.parameters, true);
    const steps = before.steps.add(1);
    const [warm, warmer] = [0.9, 0.999].map((beta) =>
      np
        .exp(steps.ref.mul(Math.log(beta)))
        .neg()
        .add(1),
    );
    const first = gradient.map((g, i) => before.first[i].mul(0.9).add(g.ref.mul(0.1)));
    const second = gradient.map((g, i) => before.second[i].mul(0.999).add(np.square(g).mul(0.001)));
    const parameters = before.parameters.map((value, i) =>
      value.sub(
        first[i].ref
          .div(warm.ref)
          .mul(RATE)
          .div(np.sqrt(second[i].ref.div(warmer.ref)).add(1e-8)),
      ),
    );
    return { parameters, first, second, steps, key };
  });
  let state: State = {
    parameters: starting(),
    first: none(),
    second: none(),
    key: random.key(0),
    steps: np.zeros([]),
  };
  return {
    answer: () => {
      const results = jit((at: np.Array[]) => slope(at, false).flat())(starting());
      return Promise.all(results.map((result) => result.data()));
    },
    run: async (steps) => {
      for (let i = 0; i < steps; i++) state = step(state);
      await state.parameters[0].ref.data();
    },
  };
}
