/** A smooth field on a grid, as a user's two files. A third of the values are empty. */
export function gridFiles(side = 12) {
  const cells = Array.from({ length: side * side }, (_, i) => [Math.floor(i / side), i % side]);
  const idOf = (row, column) => `site ${row}-${column}`;
  const truth = new Map(
    cells.map(([row, column]) => [
      idOf(row, column),
      100 + 10 * Math.sin(row / 3) + 10 * Math.cos(column / 4),
    ]),
  );
  const links = cells.flatMap(([row, column]) =>
    [idOf(row + 1, column), idOf(row, column + 1)]
      .filter((other) => truth.has(other))
      .map((other) => `${idOf(row, column)},${other}`),
  );
  const values = [...truth].map(
    ([id, value], i) => `${id},${(i * i + Math.floor(i / 5)) % 3 === 0 ? '' : value.toFixed(3)}`,
  );
  return {
    edges: ['source,target', ...links, ''].join('\n'),
    nodes: ['id,target', ...values, ''].join('\n'),
    truth,
  };
}
