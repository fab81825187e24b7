import { emitInstructions } from '../plan/fuse';
import type { Fusion, Plan } from '../plan/plan';
import { stridesOf } from '../shape';
import { FunctionBuilder, get, I32, i32, select, simd, unsigned, V128, type Code } from './encoding';
import { simdLanes } from './simd-lanes';

const OPCODES = {
  float32: { bytes: 4, loadSplat: 0x09, loadLane: 0x56, storeLane: 0x5a },
  float64: { bytes: 8, loadSplat: 0x0a, loadLane: 0x57, storeLane: 0x5b },
};
const LOAD = 0x00;
const STORE = 0x0b;

function access(opcode: number, address: number): Code {
  return [...simd(opcode), 0, ...unsigned(address)];
}

/** Nested loops over a fusion's shape, with vectors along the last axis. */
export function compileFusion(fusion: Fusion, plan: Plan): FunctionBuilder {
  const { bytes, loadSplat, loadLane, storeLane } = OPCODES[plan.target.precision];
  const code = new FunctionBuilder();
  const lanes = simdLanes(code, plan.target.precision);
  const last = fusion.shape.length - 1;
  const length = fusion.shape[last];
  const laneCount = Math.min(16 / bytes, length);
  const isFull = laneCount === 16 / bytes;

  const emitBody = (position: readonly number[]): void => {
    const offsets = new Map<string, number>();
    const offsetFor = (strides: readonly number[]): Code => {
      const terms = strides.flatMap((stride, axis) =>
        stride === 0 ? [] : [get(position[axis]), i32.constant(stride * bytes), i32.mul, i32.add],
      );
      const local = offsets.get(strides.join()) ?? code.define(I32, i32.constant(0), ...terms);
      offsets.set(strides.join(), local);
      return get(local);
    };

    const values = emitInstructions(fusion, lanes, (instruction) => {
      if (instruction.kind === 'literal') return lanes.constant(instruction.value);
      const [offset, address] = [offsetFor(instruction.strides), plan.addressOf(instruction.region)];
      const stride = instruction.strides[last];
      if (stride === 1 && isFull) return { local: code.define(V128, offset, access(LOAD, address)) };
      let local = code.define(V128, offset, access(loadSplat, address));
      for (let lane = 1; stride !== 0 && lane < laneCount; lane++) {
        local = code.define(V128, offset, get(local), access(loadLane, address + lane * stride * bytes), [
          lane,
        ]);
      }
      return { local };
    });

    for (const { value, region } of fusion.stores) {
      const operands = [offsetFor(stridesOf(fusion.shape)), get(values[value].local)];
      const address = plan.addressOf(region);
      if (isFull) code.emit(...operands, access(STORE, address));
      for (let lane = 0; !isFull && lane < laneCount; lane++) {
        code.emit(...operands, access(storeLane, address + lane * bytes), [lane]);
      }
    }
  };

  const emitLoops = (position: readonly number[]): void => {
    if (position.length < last) {
      code.countTo(i32.constant(fusion.shape[position.length]), 1, (i) => emitLoops([...position, i]));
      return;
    }
    code.countTo(i32.constant(length), laneCount, (i) => {
      // The last vector moves back to end with the row. Results never share memory with operands,
      // so computing a few elements twice is harmless.
      const limit = i32.constant(length - laneCount);
      const start =
        length % laneCount === 0 ? i : code.define(I32, get(i), limit, get(i), limit, i32.lessThan, select);
      emitBody([...position, start]);
    });
  };
  emitLoops([]);
  return code;
}
