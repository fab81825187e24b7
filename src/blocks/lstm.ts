// Long short-term memory over sequences [time, features, N].
import {
  add,
  concat,
  full,
  matmul,
  mul,
  scan,
  sigmoid,
  tanh,
  where,
  zeros,
  type HostRandom,
  type Tensor,
} from '../engine';
import { applyLayer, newLayer, type Layer } from './network';

type Gate = { input: Layer; recurrent: Tensor };
/** The gates in order: input, forget, candidate, output. Kept apart, they need no slicing and share one fused loop. */
export type LstmCell = Gate[];
export type BidirectionalLayer = { forward: LstmCell; backward: LstmCell };

const FORGET = 1;

export interface LstmOptions {
  /** Read from the last time to the first. Outputs keep the order of the times. */
  reverse?: boolean;
  /** [time, 1, N]. Where it is 0 the state passes unchanged, so sequences of several lengths can share a batch. */
  isPresent?: Tensor;
}

/** The forget gate starts mostly open. */
function newLstmCell(inputs: number, units: number, random: HostRandom): LstmCell {
  return Array.from({ length: 4 }, (_, gate) => ({
    input: { ...newLayer(inputs, units, random), bias: full([units, 1], Number(gate === FORGET)) },
    recurrent: newLayer(units, units, random, 0.5).weights,
  }));
}

/** c ← σ(f) c + σ(i) tanh(g) and h ← σ(o) tanh(c), from a state of zeros. Gives h: [time, units, N]. */
function applyLstmCell(cell: LstmCell, sequence: Tensor, { reverse, isPresent }: LstmOptions = {}): Tensor {
  const drives = cell.map(({ input }) => applyLayer(input, sequence));
  const blank = zeros(drives[0].shape.slice(1));
  return scan(
    (before, now) => {
      const [i, f, g, o] = cell.map(({ recurrent }, k) => add(now.drives[k], matmul(recurrent, before.h)));
      const c = add(mul(sigmoid(f), before.c), mul(sigmoid(i), tanh(g)));
      const h = mul(sigmoid(o), tanh(c));
      const carry = now.isPresent
        ? { c: where(now.isPresent, c, before.c), h: where(now.isPresent, h, before.h) }
        : { c, h };
      return { carry, output: carry.h };
    },
    { c: blank, h: blank },
    { drives, isPresent },
    { reverse },
  ).outputs;
}

export function newLstm(inputs: number, units: number, layers: number, random: HostRandom): LstmCell[] {
  return Array.from({ length: layers }, (_, k) => newLstmCell(k === 0 ? inputs : units, units, random));
}

export function applyLstm(layers: readonly LstmCell[], sequence: Tensor, options?: LstmOptions): Tensor {
  return layers.reduce((below, cell) => applyLstmCell(cell, below, options), sequence);
}

export function newBidirectionalLstm(
  inputs: number,
  units: number,
  layers: number,
  random: HostRandom,
): BidirectionalLayer[] {
  return Array.from({ length: layers }, (_, k) => {
    const cell = (): LstmCell => newLstmCell(k === 0 ? inputs : 2 * units, units, random);
    return { forward: cell(), backward: cell() };
  });
}

/** Each layer reads both directions of the one below. Gives those of the top layer. */
export function applyBidirectionalLstm(
  layers: readonly BidirectionalLayer[],
  sequence: Tensor,
  isPresent?: Tensor,
): [forward: Tensor, backward: Tensor] {
  const bothWays = ({ forward, backward }: BidirectionalLayer, below: Tensor): [Tensor, Tensor] => [
    applyLstmCell(forward, below, { isPresent }),
    applyLstmCell(backward, below, { isPresent, reverse: true }),
  ];
  return layers
    .slice(1)
    .reduce((below, layer) => bothWays(layer, concat(below, 1)), bothWays(layers[0], sequence));
}
