// The mean and the interval of each link's probability over posterior draws, without keeping the draws.
import { compile, randomKey, split, type Tensor } from '../../engine';
import type { RelationScores } from '../../tasks/relations/types';
import type { FitContext } from '../method';

const TAIL = 0.05;

/** The few lowest values that each of many quantities has taken, in rising order. */
class Lowest {
  private readonly values: Float32Array;
  private readonly depth: number;

  constructor(size: number, depth: number) {
    this.values = new Float32Array(size * depth).fill(Infinity);
    this.depth = depth;
  }

  offer(at: number, value: number): void {
    const { values, depth } = this;
    let place = (at + 1) * depth - 1;
    if (value >= values[place]) return;
    for (; place > at * depth && values[place - 1] > value; place--) values[place] = values[place - 1];
    values[place] = value;
  }

  /** A rank counts from 0, and may lie between two values. */
  ranked(at: number, rank: number): number {
    const [below, above] = [Math.floor(rank), Math.ceil(rank)].map(
      (own) => this.values[at * this.depth + own],
    );
    return below + (rank % 1) * (above - below);
  }
}

/** Only the tails are kept: a tenth of the draws, in float32. */
export async function summariseDraws(
  { backend, seed }: Pick<FitContext, 'backend' | 'seed'>,
  count: number,
  draw: (key: Tensor) => Tensor,
): Promise<Required<Pick<RelationScores, 'p' | 'interval'>>> {
  let size = 0;
  using program = await compile(backend, randomKey(seed, 'posterior'), (key) => {
    const [next, own] = split(key);
    const output = draw(own);
    size = output.size;
    return { state: next, output };
  });
  const rank = TAIL * (count - 1);
  const [lowest, highest] = [0, 1].map(() => new Lowest(size, Math.ceil(rank) + 1));
  const p = new Float64Array(size);
  for (let drawn = 0; drawn < count; drawn++) {
    await program.run();
    const values = await program.output();
    for (let at = 0; at < size; at++) {
      p[at] += values[at];
      lowest.offer(at, values[at]);
      highest.offer(at, -values[at]);
    }
  }
  return {
    p: p.map((total) => total / count),
    interval: [p.map((_, at) => lowest.ranked(at, rank)), p.map((_, at) => 0 - highest.ranked(at, rank))],
  };
}
