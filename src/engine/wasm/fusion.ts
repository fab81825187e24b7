import { emitInstructions } from '../plan/fuse';
import type { Fusion, Plan } from '../plan/plan';
import { stridesOf } from '../shape';
import {
  below,
  FunctionBuilder,
  get,
  I32,
  i32,
  select,
  simd,
  unsigned,
  V128,
  type Code,
  type Range,
} from './encoding';
import { simdLanes } from './simd-lanes';

const OPCODES = {
  float32: { bytes: 4, loadSplat: 0x09, loadLane: 0x56, storeLane: 0x5a },
  float64: { bytes: 8, loadSplat: 0x0a, loadLane: 0x57, storeLane: 0x5b },
};
const LOAD = 0x00;
const STORE = 0x0b;
/** A row is written out vector by vector if that takes no more instructions: its loop would cost as much as its arithmetic. */
const LONGEST_UNROLLED = 128;
const MOST_VECTORS_UNROLLED = 8;

function access(opcode: number, address: number): Code {
  return [...simd(opcode), 0, ...unsigned(address)];
}

/** Nested loops over a fusion's shape, with vectors along the last axis. A part takes the range of the first axis as parameters. */
export function compileFusion(name: string, fusion: Fusion, plan: Plan, isPart: boolean): FunctionBuilder {
  const { bytes, loadSplat, loadLane, storeLane } = OPCODES[plan.target.precision];
  const code = new FunctionBuilder(name, isPart ? 2 : 0);
  const lanes = simdLanes(code, plan.target.precision);
  const last = fusion.shape.length - 1;
  const length = fusion.shape[last];
  const laneCount = Math.min(16 / bytes, length);
  const isFull = laneCount === 16 / bytes;
  const vectors = Math.ceil(length / laneCount);
  const isUnrolled =
    last > 0 && vectors <= MOST_VECTORS_UNROLLED && vectors * fusion.instructions.length <= LONGEST_UNROLLED;

  /** The vectors that start at each of `shifts` along the last axis, from the place that the counters give. */
  const emitVectors = (position: readonly number[], shifts: readonly number[]): void => {
    const locals = new Map<string, number>();
    const once = (key: string, define: () => number): number => {
      const local = locals.get(key) ?? define();
      locals.set(key, local);
      return local;
    };
    const offsetFor = (strides: readonly number[]): Code => {
      const terms = position.flatMap((counter, axis) =>
        strides[axis] === 0 ? [] : [get(counter), i32.constant(strides[axis] * bytes), i32.mul, i32.add],
      );
      return get(once(terms.join(), () => code.define(I32, i32.constant(0), ...terms)));
    };
    const load = (strides: readonly number[], address: number): number => {
      const [offset, stride] = [offsetFor(strides), strides[last]];
      if (stride === 1 && isFull) return code.define(V128, offset, access(LOAD, address));
      let local = code.define(V128, offset, access(loadSplat, address));
      for (let lane = 1; stride !== 0 && lane < laneCount; lane++)
        local = code.define(V128, offset, get(local), access(loadLane, address + lane * stride * bytes), [
          lane,
        ]);
      return local;
    };

    for (const shift of shifts) {
      const values = emitInstructions(fusion, lanes, (instruction) => {
        if (instruction.kind === 'literal') return lanes.constant(instruction.value);
        const { strides, region } = instruction;
        const address = plan.addressOf(region) + shift * strides[last] * bytes;
        return { local: once(`${address}:${strides.join()}`, () => load(strides, address)) };
      });
      for (const { value, region } of fusion.stores) {
        const operands = [offsetFor(stridesOf(fusion.shape)), get(values[value].local)];
        const address = plan.addressOf(region) + shift * bytes;
        if (isFull) code.emit(...operands, access(STORE, address));
        for (let lane = 0; !isFull && lane < laneCount; lane++)
          code.emit(...operands, access(storeLane, address + lane * bytes), [lane]);
      }
    }
  };

  // The last vector moves back to end with the row. Results never share memory with operands,
  // so computing a few elements twice is harmless.
  const lastStart = length - laneCount;
  const emitLoops = (position: readonly number[]): void => {
    const range: Range =
      isPart && position.length === 0 ? [get(0), get(1)] : below(fusion.shape[position.length]);
    if (position.length < last) {
      code.loop(range, 1, (i) => emitLoops([...position, i]));
    } else if (isUnrolled) {
      const shifts = Array.from({ length: vectors }, (_, i) => Math.min(i * laneCount, lastStart));
      emitVectors(position, shifts);
    } else {
      code.loop(range, laneCount, (i) => {
        const limit = i32.constant(lastStart);
        const start =
          length % laneCount === 0 ? i : code.define(I32, get(i), limit, get(i), limit, i32.lessThan, select);
        emitVectors([...position, start], [0]);
      });
    }
  };
  emitLoops([]);
  return code;
}
