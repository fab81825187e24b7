import { ROWS_IN_BUNDLE } from './bundle.as';
import { runTape, runTapeOnBundle } from './tape.as';

export function mapRows(
  code: usize,
  instructions: u32,
  constants: usize,
  given: usize,
  registers: usize,
  x: usize,
  result: usize,
  rows: u32,
  width: u32,
  outputs: u32,
): void {
  memory.fill(result, 0, rows * outputs * BYTES);
  let i: u32 = 0;
  for (; i + ROWS_IN_BUNDLE <= rows; i += ROWS_IN_BUNDLE) {
    runTapeOnBundle(
      code,
      instructions,
      constants,
      given,
      registers,
      x + i * width * BYTES,
      width,
      result + i * outputs * BYTES,
      outputs,
    );
  }
  for (; i < rows; i++) {
    runTape(
      code,
      instructions,
      constants,
      given,
      registers,
      x + i * width * BYTES,
      result + i * outputs * BYTES,
    );
  }
}
