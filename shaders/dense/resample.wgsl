// For each position in [0, 1], the item whose share of the cumulative weight holds it. One thread per position.
// Writes: picks
struct Params { weights: u32, cumulative: u32, positions: u32, picks: u32, count: u32, draws: u32 }

fn run(i: u32, p: Params) {
  let row = i / p.draws * p.count;
  let goal = load(p.positions + i) * load(p.cumulative + row + p.count - 1u);
  var low = 0u;
  var high = p.count - 1u;
  while (low < high) {
    let middle = (low + high) / 2u;
    if (load(p.cumulative + row + middle) > goal) { high = middle; } else { low = middle + 1u; }
  }
  // Rounding can land on an item of weight 0.
  while (low > 0u && load(p.weights + row + low) <= 0.0) { low--; }
  store(p.picks + i, f32(low));
}
