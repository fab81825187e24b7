// The twin of shaders/common/tape.wgsl.
import { exponential, logarithm } from '../dense/elementary.as';
import {
  ADD,
  BUNDLE,
  combine,
  COPY,
  DIV,
  fill,
  gather,
  MAX,
  MIN,
  MUL,
  NEG,
  ROWS_IN_BUNDLE,
  scatter,
  SQRT,
  SUB,
} from './bundle.as';

/** Between GIVEN and OUTPUT lies the load of a constant. */
const ROW: u32 = 0,
  GIVEN: u32 = 1,
  OUTPUT: u32 = 3;
/** An operation, a destination and three sources. */
const INSTRUCTION_BYTES: u32 = 20;

// @inline
function valueOf(operation: u32, a: Real, b: Real, third: usize): Real {
  switch (operation) {
    case ADD:
      return a + b;
    case SUB:
      return a - b;
    case MUL:
      return a * b;
    case DIV:
      return a / b;
    case MIN:
      return min<Real>(a, b);
    case MAX:
      return max<Real>(a, b);
    case NEG:
      return -a;
    case 11:
      return abs<Real>(a);
    case SQRT:
      return sqrt<Real>(a);
    case 13:
      return floor<Real>(a);
    case 14:
      return <Real>exponential(a);
    case 15:
      return <Real>logarithm(a);
    case 16:
      return a < b ? 1 : 0;
    case 17:
      return a === b ? 1 : 0;
    default:
      return a !== 0 ? b : read(third, 0);
  }
}

export function runTape(
  code: usize,
  instructions: u32,
  constants: usize,
  given: usize,
  registers: usize,
  row: usize,
  outputs: usize,
): void {
  for (let next = code; next < code + INSTRUCTION_BYTES * instructions; next += INSTRUCTION_BYTES) {
    const operation = readIndex(next, 0),
      destination = readIndex(next, 1),
      first = readIndex(next, 2);
    if (operation < OUTPUT) {
      write(
        registers,
        destination,
        read(operation === ROW ? row : operation === GIVEN ? given : constants, first),
      );
    } else if (operation === OUTPUT) {
      write(outputs, destination, read(registers, first));
    } else {
      const third = registers + readIndex(next, 4) * BYTES;
      write(
        registers,
        destination,
        valueOf(operation, read(registers, first), read(registers, readIndex(next, 3)), third),
      );
    }
  }
}

function applyToEach(operation: u32, result: usize, a: usize, b: usize, c: usize): void {
  for (let i: u32 = 0; i < ROWS_IN_BUNDLE; i++)
    write(result, i, valueOf(operation, read(a, i), read(b, i), c + i * BYTES));
}

/**
 * The same bits for a bundle of rows. The registers are bundles. So are the rows and the outputs if their steps are 0;
 * otherwise those lie that many numbers apart.
 */
export function runTapeOnBundle(
  code: usize,
  instructions: u32,
  constants: usize,
  given: usize,
  registers: usize,
  rows: usize,
  rowStep: u32,
  outputs: usize,
  outputStep: u32,
): void {
  const end = code + INSTRUCTION_BYTES * instructions;
  for (let next = code; next < end; next += INSTRUCTION_BYTES) {
    const operation = load<u32>(next),
      destination = load<u32>(next, 4),
      first = load<u32>(next, 8);
    const result = registers + destination * BUNDLE,
      a = registers + first * BUNDLE,
      b = registers + load<u32>(next, 12) * BUNDLE;
    // Processors predict these branches better than the jump of a switch.
    if (operation === MUL) combine(MUL, result, a, b);
    else if (operation === ADD) combine(ADD, result, a, b);
    else if (operation === DIV) combine(DIV, result, a, b);
    else if (operation === OUTPUT && !outputStep) combine(COPY, outputs + destination * BUNDLE, a, a);
    else if (operation === NEG) combine(NEG, result, a, a);
    else if (operation === SQRT) combine(SQRT, result, a, a);
    else if (operation === SUB) combine(SUB, result, a, b);
    else if (operation === OUTPUT) scatter(outputs + destination * BYTES, outputStep, ROWS_IN_BUNDLE, a);
    else if (operation > OUTPUT)
      applyToEach(operation, result, a, b, registers + load<u32>(next, 16) * BUNDLE);
    else if (operation !== ROW) fill(result, read(operation === GIVEN ? given : constants, first));
    else if (rowStep) gather(result, rows + first * BYTES, rowStep, ROWS_IN_BUNDLE);
    else combine(COPY, result, rows + first * BUNDLE, rows + first * BUNDLE);
  }
}
