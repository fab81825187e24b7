// Seeded draws in JavaScript, for the few made outside a program: starting values and splits.
import type { Resumable } from './resumable';

const ROTATIONS = [13, 15, 26, 6, 17, 29, 16, 24];

export type Words = [number, number];

/** Threefry-2x32 with 20 rounds, the generator that the back ends also run. */
export function threefryWords(key: Words, counter: Words): Words {
  const schedule = [key[0], key[1], key[0] ^ key[1] ^ 0x1bd11bda];
  let a = (counter[0] + key[0]) | 0;
  let b = (counter[1] + key[1]) | 0;
  for (let round = 0; round < 20; round++) {
    const bits = ROTATIONS[round % 8];
    a = (a + b) | 0;
    b = ((b << bits) | (b >>> (32 - bits))) ^ a;
    if (round % 4 !== 3) continue;
    const group = (round + 1) / 4;
    a = (a + schedule[group % 3]) | 0;
    b = (b + schedule[(group + 1) % 3] + group) | 0;
  }
  return [a >>> 0, b >>> 0];
}

export function seedWords(seed: number, purpose: string): Words {
  let key: Words = [seed >>> 0, Math.floor(seed / 2 ** 32) >>> 0];
  for (let i = 0; i < purpose.length; i++) key = threefryWords(key, [purpose.charCodeAt(i), 1]);
  return key;
}

export class HostRandom implements Resumable {
  private readonly key: Words;
  private counter = 0;

  constructor(seed: number, purpose = '') {
    this.key = seedWords(seed, purpose);
  }

  snapshot(): number {
    return this.counter;
  }

  restore(counter: number): void {
    this.counter = counter;
  }

  uniform(low = 0, high = 1): number {
    const [word] = threefryWords(this.key, [this.counter++, 0]);
    return low + ((word + 0.5) / 2 ** 32) * (high - low);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** With rate 1 and a shape of at least 1 (Marsaglia and Tsang, 2000). */
  gamma(shape: number): number {
    const d = shape - 1 / 3;
    for (;;) {
      const z = this.normal();
      const v = (1 + z / Math.sqrt(9 * d)) ** 3;
      if (v > 0 && Math.log(this.uniform()) < (z * z) / 2 + d * (1 - v + Math.log(v))) return d * v;
    }
  }

  /** Counts the arrivals of a unit-rate process, in leaps while many are still to come. */
  poisson(rate: number): number {
    let count = 0;
    // A leap of half the expected arrivals overshoots with probability below 1e-20.
    for (let left = rate; ;) {
      const leap = left > 500 ? Math.floor(left / 2) : 1;
      left -= this.gamma(leap);
      if (!(left >= 0)) return count;
      count += leap;
    }
  }

  shuffled<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let i = result.length - 1; i > 0; i--) {
      const j = Math.floor(this.uniform(0, i + 1));
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}
