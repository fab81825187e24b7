// The largest value in each run of entries, for each head. An empty run gives 0. One thread per output.
// Writes: result
struct Params { starts: u32, values: u32, result: u32, width: u32 }

fn run(i: u32, p: Params) {
  let row = i / p.width;
  let lane = i - row * p.width;
  let start = arena[p.starts + row];
  let end = arena[p.starts + row + 1u];
  var largest = 0.0;
  for (var entry = start; entry < end; entry++) {
    let value = load(p.values + entry * p.width + lane);
    if (entry == start || value > largest) { largest = value; }
  }
  store(p.result + i, largest);
}
