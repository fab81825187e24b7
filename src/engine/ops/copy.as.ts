// Widths and strides count 32-bit words.

function copyWords(destination: usize, source: usize, words: u32): void {
  // memory.copy calls out of WebAssembly, which only pays for long runs.
  if (words > 32) memory.copy(destination, source, words * 4);
  else for (let i: u32 = 0; i < words; i++) store<u32>(destination + i * 4, readIndex(source, i));
}

export function copyBlock(source: usize, destination: usize, rows: u32, width: u32, stride: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    copyWords(destination + row * stride * 4, source + row * width * 4, width);
  }
}

export function copyRow(table: usize, row: usize, counter: usize, width: u32, storing: u32): void {
  const inTable = table + readIndex(counter, 0) * width * 4;
  if (storing) copyWords(inTable, row, width);
  else copyWords(row, inTable, width);
}

export function count(counter: usize, keep: u32, amount: u32): void {
  store<u32>(counter, keep * readIndex(counter, 0) + amount);
}
