// Moves the row of a table that a loop counter names, in or out. One thread per word.
struct Params { table: u32, row: u32, counter: u32, width: u32, storing: u32 }

fn run(i: u32, p: Params) {
  let inTable = p.table + arena[p.counter] * p.width + i;
  if (p.storing == 1u) { arena[inTable] = arena[p.row + i]; } else { arena[p.row + i] = arena[inTable]; }
}
