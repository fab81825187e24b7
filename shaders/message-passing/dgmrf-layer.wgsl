// y_i = own_i x_i + target_i Σ_j A_ij source_j x_j + bias. One thread per output.
// The sum is kept too: the gradient needs it.
struct Params {
  rowStart: u32, column: u32, values: u32, segmentStart: u32, partials: u32,
  x: u32, width: u32, heads: u32, sourceScale: u32, isScaled: u32,
  sums: u32, ownScale: u32, targetScale: u32, bias: u32, y: u32,
}

fn run(i: u32, p: Params) {
  let row = i / p.width;
  let total = sumRow(p, row, i - row * p.width);
  store(p.sums + i, total);
  store(p.y + i, load(p.ownScale + row) * load(p.x + i) + load(p.targetScale + row) * total + load(p.bias));
}
