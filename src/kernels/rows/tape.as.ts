// The twin of shaders/common/tape.wgsl.
import { exponential, logarithm } from '../dense/elementary.as';

export function runTape(
  code: usize,
  instructions: u32,
  constants: usize,
  given: usize,
  registers: usize,
  row: usize,
  outputs: usize,
): void {
  for (let next = code; next < code + 20 * instructions; next += 20) {
    const operation = readIndex(next, 0);
    const destination = readIndex(next, 1);
    const first = readIndex(next, 2);
    if (operation < 3) {
      write(registers, destination, read(operation === 0 ? row : operation === 1 ? given : constants, first));
      continue;
    }
    const a = read(registers, first);
    const b = read(registers, readIndex(next, 3));
    let value: Real;
    switch (operation) {
      case 3:
        write(outputs, destination, a);
        continue;
      case 4:
        value = a + b;
        break;
      case 5:
        value = a - b;
        break;
      case 6:
        value = a * b;
        break;
      case 7:
        value = a / b;
        break;
      case 8:
        value = min<Real>(a, b);
        break;
      case 9:
        value = max<Real>(a, b);
        break;
      case 10:
        value = -a;
        break;
      case 11:
        value = abs<Real>(a);
        break;
      case 12:
        value = sqrt<Real>(a);
        break;
      case 13:
        value = floor<Real>(a);
        break;
      case 14:
        value = <Real>exponential(a);
        break;
      case 15:
        value = <Real>logarithm(a);
        break;
      case 16:
        value = a < b ? 1 : 0;
        break;
      case 17:
        value = a === b ? 1 : 0;
        break;
      default:
        value = a !== 0 ? b : read(registers, readIndex(next, 4));
    }
    write(registers, destination, value);
  }
}
