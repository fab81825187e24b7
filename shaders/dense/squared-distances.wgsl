// Between the rows of z [groups, count, depth] and the columns of s [groups, depth, points]. One thread per pair.
// Writes: result
struct Params { z: u32, s: u32, result: u32, count: u32, depth: u32, points: u32 }

fn run(i: u32, p: Params) {
  let row = i / p.points;
  let column = p.s + (row / p.count) * p.depth * p.points + i % p.points;
  var total = 0.0;
  for (var k = 0u; k < p.depth; k++) {
    let difference = load(p.z + row * p.depth + k) - load(column + k * p.points);
    total += difference * difference;
  }
  store(p.result + i, total);
}
