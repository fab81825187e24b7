// The rows of x that `picks` names. One thread per element of the result.
// Writes: result
struct Params { x: u32, picks: u32, result: u32, rows: u32, width: u32 }

fn run(i: u32, p: Params) {
  let row = min(u32(load(p.picks + i / p.width)), p.rows - 1u);
  arena[p.result + i] = arena[p.x + row * p.width + i % p.width];
}
