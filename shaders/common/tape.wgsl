// Runs a tape: a user's scalar equations as data, so that a kernel can call them inside its own loop.
// An instruction is five words: operation, destination, and three operands. See src/kernels/rows/tape.ts.
struct Tape { code: u32, count: u32, constants: u32, given: u32, registers: u32 }

fn runTape(tape: Tape, row: u32, outputs: u32) {
  for (var at = tape.code; at < tape.code + 5u * tape.count; at += 5u) {
    let operation = arena[at];
    let destination = arena[at + 1u];
    let first = arena[at + 2u];
    var value = 0.0;
    if (operation < 3u) {
      value = load(select(select(tape.constants, tape.given, operation == 1u), row, operation == 0u) + first);
    } else {
      let a = load(tape.registers + first);
      let b = load(tape.registers + arena[at + 3u]);
      switch (operation) {
        case 3u: { store(outputs + destination, a); continue; }
        case 4u: { value = a + b; }
        case 5u: { value = a - b; }
        case 6u: { value = a * b; }
        case 7u: { value = a / b; }
        case 8u: { value = min(a, b); }
        case 9u: { value = max(a, b); }
        case 10u: { value = -a; }
        case 11u: { value = abs(a); }
        case 12u: { value = sqrt(a); }
        case 13u: { value = floor(a); }
        case 14u: { value = exp(a); }
        case 15u: { value = log(a); }
        case 16u: { value = f32(a < b); }
        case 17u: { value = f32(a == b); }
        default: { value = select(load(tape.registers + arena[at + 4u]), b, a != 0.0); }
      }
    }
    store(tape.registers + destination, value);
  }
}
