// Applies a tape to each row. One thread per row. Outputs that the tape does not write are 0.
// Writes: registers, result
struct Params {
  code: u32, instructions: u32, constants: u32, given: u32, registers: u32, registerCount: u32,
  x: u32, result: u32, width: u32, outputs: u32,
}

fn run(i: u32, p: Params) {
  let result = p.result + i * p.outputs;
  for (var k = 0u; k < p.outputs; k++) { arena[result + k] = 0u; }
  let tape = Tape(p.code, p.instructions, p.constants, p.given, p.registers + i * p.registerCount);
  runTape(tape, p.x + i * p.width, result);
}
