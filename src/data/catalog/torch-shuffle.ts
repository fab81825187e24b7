import { range } from '../vectors';

const STATE_WORDS = 624;

/** The 32-bit Mersenne Twister. */
function* mersenneTwister(seed: number): Generator<number, never> {
  const state = new Uint32Array(STATE_WORDS);
  state[0] = seed;
  for (let i = 1; i < STATE_WORDS; i++)
    state[i] = Math.imul(1812433253, state[i - 1] ^ (state[i - 1] >>> 30)) + i;
  for (let i = 0; ; i = (i + 1) % STATE_WORDS) {
    const joined = (state[i] & 0x80000000) | (state[(i + 1) % STATE_WORDS] & 0x7fffffff);
    state[i] = state[(i + 397) % STATE_WORDS] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
    let word = state[i] ^ (state[i] >>> 11);
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    yield (word ^ (word >>> 18)) >>> 0;
  }
}

/** The permutation that PyTorch draws from a seed after `skipped` words, which rebuilds a paper's split. */
export function torchShuffle(size: number, seed: number, skipped: number): number[] {
  const words = mersenneTwister(seed);
  for (let i = 0; i < skipped; i++) words.next();
  const order = range(size);
  for (let i = 0; i < size - 1; i++) {
    const j = i + (words.next().value % (size - i));
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}
