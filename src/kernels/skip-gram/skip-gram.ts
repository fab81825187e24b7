import { trace, type KernelContext, type Tensor } from '../../engine';
import twin from './skip-gram.as?wasm';

export type Corpus = {
  /** Indices, [count, length]. */
  walks: Tensor;
  /** Indices, from which negatives are drawn evenly. */
  noise: Tensor;
  /** The learning rate at the first walk and after the last. */
  rates: Tensor;
};

/**
 * One pass of skip-gram with negative sampling (Mikolov et al., 2013). `given` is [2, items, depth]: each item's own vector,
 * and its vector as a context. A place is paired with those up to a random 1 … `reach` steps away.
 * Every update reads the one before it, so there is no shader: it runs on `wasm` only.
 */
export function skipGram(
  given: Tensor,
  corpus: Corpus,
  drawKey: Tensor,
  { reach, negatives }: { reach: number; negatives: number },
): Tensor {
  const [, size, depth] = given.shape;
  const [count, length] = corpus.walks.shape;
  const lower = ({
    plan,
    inputs: [before, walks, noise, rates, key],
    outputs: [vectors],
  }: KernelContext): void => {
    const sizes = { size, depth, count, length, noiseSize: noise.size, reach, negatives };
    const work = { picks: plan.allocate(negatives + 1, 'uint'), steps: plan.allocate(negatives + 1) };
    plan.launch({
      threads: 1,
      twin: [twin, 'skipGram'],
      args: { before, walks, noise, rates, key, vectors, ...work, ...sizes },
    });
  };
  const inputs = [given, corpus.walks, corpus.noise, corpus.rates, drawKey];
  return trace({ name: 'skipGram', form: { kind: 'kernel', lower } }, inputs, given.shape);
}
