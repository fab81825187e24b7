import { runTape } from './tape.as';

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
  for (let i: u32 = 0; i < rows; i++) {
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
