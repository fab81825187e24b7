// Row e of the result is row order[e] of the values. One thread per output.
// Writes: result
struct Params { order: u32, values: u32, result: u32, width: u32 }

fn run(i: u32, p: Params) {
  let entry = i / p.width;
  arena[p.result + i] = arena[p.values + arena[p.order + entry] * p.width + i - entry * p.width];
}
