import { addScaled, at, clear, copyValues } from './small.as';

export function prefixSum(x: usize, result: usize, rows: u32, count: u32, reverse: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    let total: f64 = 0;
    for (let k: u32 = 0; k < count; k++) {
      const i = row * count + (reverse ? count - 1 - k : k);
      total += read(x, i);
      write(result, i, <Real>total);
    }
  }
}

export function resample(
  weights: usize,
  cumulative: usize,
  positions: usize,
  picks: usize,
  size: u32,
  count: u32,
  draws: u32,
): void {
  for (let i: u32 = 0; i < size; i++) {
    const row = (i / draws) * count;
    const goal = read(positions, i) * read(cumulative, row + count - 1);
    let low: u32 = 0;
    for (let high = count - 1; low < high;) {
      const middle = (low + high) / 2;
      if (read(cumulative, row + middle) > goal) high = middle;
      else low = middle + 1;
    }
    while (low > 0 && read(weights, row + low) <= 0) low--;
    write(picks, i, <Real>low);
  }
}

export function take(x: usize, picks: usize, result: usize, count: u32, rows: u32, width: u32): void {
  for (let k: u32 = 0; k < count; k++)
    copyValues(at(result, k * width), at(x, min(<u32>read(picks, k), rows - 1) * width), width);
}

export function sumInto(x: usize, picks: usize, result: usize, count: u32, rows: u32, width: u32): void {
  clear(result, rows * width);
  for (let k: u32 = 0; k < count; k++)
    addScaled(at(result, min(<u32>read(picks, k), rows - 1) * width), 1, at(x, k * width), width);
}
