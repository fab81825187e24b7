// The two losses, written once over the arithmetic that both peers have.

export interface Entries {
  rows: number;
  columns: number;
  /** Sorted by row. Every entry is 1. */
  row: Uint32Array;
  column: Uint32Array;
}

type Unary<T> = (x: T) => T;
type Binary<T> = (a: T, b: T | number) => T;

export interface Library<T>
  extends
    Record<'add' | 'sub' | 'mul' | 'div', Binary<T>>,
    Record<
      'exp' | 'log' | 'log1p' | 'tanh' | 'sigmoid' | 'softplus' | 'square' | 'relu' | 'logSoftmax' | 'sum',
      Unary<T>
    > {
  constant: (values: ArrayLike<number>, shape: number[]) => T;
  matmul: (a: T, b: T) => T;
  /** Prepares x ↦ A x, which may drop a share of A's entries. */
  sparse: (matrix: Entries) => (x: T, dropped?: number) => T;
  /** Both draw afresh at every step. */
  normal: (shape: number[]) => T;
  dropout: (x: T, share: number) => T;
}

export interface Model {
  start: { values: ArrayLike<number>; shape: number[] }[];
  /** Without `isRandom` it takes fixed noise and drops nothing, so that answers can be compared. */
  prepare: <T>(library: Library<T>) => (parameters: T[], isRandom: boolean) => T;
}

/** A model in a peer's hands. */
export interface Trainer {
  /** At the start: the loss, and then its gradient for each parameter. */
  answer: () => Promise<ArrayLike<number>[]>;
  /** Steps of Adam. It returns once the device has finished. */
  run: (steps: number) => Promise<void>;
}

export const RATE = 0.01;

export interface Gcn {
  /** With self-loops. */
  graph: Entries;
  features: Entries;
  /** −1 where unknown. */
  labels: Int32Array;
  classes: number;
  dropout: number;
  decay: number;
}

function countsOf({ rows, row }: Entries): Float64Array {
  const counts = new Float64Array(rows);
  for (const i of row) counts[i]++;
  return counts;
}

/** Parameters: the weights and the bias of each of two layers. */
export function gcn({ graph, features, labels, classes, dropout, decay }: Gcn): Model['prepare'] {
  return <T>(m: Library<T>) => {
    const size = graph.rows;
    const known = labels.filter((label) => label >= 0).length;
    const scale = m.constant(
      countsOf(graph).map((degree) => degree ** -0.5),
      [size, 1],
    );
    const perWord = m.constant(
      countsOf(features).map((words) => 1 / words),
      [size, 1],
    );
    const targets = m.constant(
      new Float64Array(size * classes).map(
        (_, i) => -Number(labels[Math.floor(i / classes)] === i % classes) / known,
      ),
      [size, classes],
    );
    const [neighbours, words] = [m.sparse(graph), m.sparse(features)];
    const convolve = (x: T): T => m.mul(neighbours(m.mul(x, scale)), scale);
    return ([w0, b0, w1, b1]: T[], isRandom: boolean) => {
      const hidden = m.relu(m.add(convolve(m.mul(words(w0, isRandom ? dropout : 0), perWord)), b0));
      const logits = m.add(convolve(m.matmul(isRandom ? m.dropout(hidden, dropout) : hidden, w1)), b1);
      return m.add(m.sum(m.mul(m.logSoftmax(logits), targets)), m.mul(m.sum(m.square(w0)), decay / 2));
    };
  };
}

export interface Dgmrf extends Record<'y' | 'mask' | 'noise', Float64Array> {
  graph: Entries;
  eigenvalues: ArrayLike<number>;
  layers: number;
}

/** Parameters: ν, τ, ξ and log σ; four scalars for each layer of the prior; then three for each of q. */
export function dgmrf({ graph, layers, ...data }: Dgmrf): Model['prepare'] {
  return <T>(m: Library<T>) => {
    const [size, degrees] = [graph.rows, countsOf(graph)];
    const samples = data.noise.length / size;
    const [y, mask, degree, logDegree] = [data.y, data.mask, degrees, degrees.map(Math.log)].map((values) =>
      m.constant(values, [size, 1]),
    );
    const [known, logDegreeTotal] = [data.mask, degrees.map(Math.log)].map((values) =>
      values.reduce((a, b) => a + b),
    );
    const eigenvalues = m.constant(data.eigenvalues, [size]);
    const fixedNoise = m.constant(data.noise, [size, samples]);
    const neighbours = m.sparse(graph);

    return ([mean, freeTau, freeXi, logNoise, ...scalars]: T[], isRandom: boolean) => {
      const [tau, xi] = [m.softplus(freeTau), m.softplus(freeXi)];
      let gain = m.sum(m.log(m.mul(tau, xi)));
      const through = (block: T, free: T[], perLayer: number): T => {
        let h = block;
        for (let at = 0; at < free.length; at += perLayer) {
          const [logAlpha, rho, gamma] = [free[at], m.tanh(free[at + 1]), m.sigmoid(free[at + 2])];
          const own = m.exp(m.add(m.mul(logDegree, gamma), logAlpha));
          h = m.add(m.mul(h, own), m.mul(neighbours(h), m.div(m.mul(own, rho), degree)));
          if (perLayer === 4) h = m.add(h, free[at + 3]);
          const diagonal = m.add(m.mul(logAlpha, size), m.mul(gamma, logDegreeTotal));
          gain = m.add(gain, m.add(diagonal, m.sum(m.log1p(m.mul(eigenvalues, rho)))));
        }
        return h;
      };
      const noise = isRandom ? m.normal([size, samples]) : fixedNoise;
      const x = m.add(m.mul(through(m.mul(noise, tau), scalars.slice(4 * layers), 3), xi), mean);
      const roughness = m.sum(m.square(through(x, scalars.slice(0, 4 * layers), 4)));
      const misfit = m.mul(m.sum(m.square(m.mul(m.sub(x, y), mask))), m.exp(m.mul(logNoise, -2)));
      return m.div(
        m.sub(m.add(m.div(m.add(roughness, misfit), 2 * samples), m.mul(logNoise, known)), gain),
        size,
      );
    };
  };
}
