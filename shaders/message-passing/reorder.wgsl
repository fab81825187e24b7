// Puts edge values in the order of the transposed pattern. One thread per entry.
struct Params { order: u32, values: u32, result: u32 }

fn run(entry: u32, p: Params) {
  arena[p.result + entry] = arena[p.values + arena[p.order + entry]];
}
