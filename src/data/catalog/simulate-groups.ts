// Many small labelled graphs, for methods that learn on some graphs and label others.
import { randomLcg } from 'd3-random';
import { range } from '../vectors';
import { csvFile, edgeFile, type CatalogData } from './entry';

const COLOURS = ['blue', 'green', 'red'];
const GROUPS = { columns: 12, rows: 8, members: 9, trueHintShare: 0.65 };

/** Rings whose nodes share one class. Each node's hint names that class, or else one of the others. Whole rings are held out. */
export function hintedRings(): CatalogData {
  const { columns, rows, members, trueHintShare } = GROUPS;
  const random = randomLcg(3);
  const below = (count: number): number => Math.floor(random() * count);
  const colours = Array.from({ length: columns * rows }, () => below(COLOURS.length));
  const nodes = range(colours.length * members);
  const ringOf = (node: number): number => Math.floor(node / members);
  const table = nodes.map((node) => {
    const ring = ringOf(node);
    const offset = random() < trueHintShare ? 0 : 1 + below(COLOURS.length - 1);
    const angle = (2 * Math.PI * node) / members;
    const place = [
      (ring % columns) + 0.33 * Math.cos(angle),
      -Math.floor(ring / columns) + 0.33 * Math.sin(angle),
    ];
    const hint = COLOURS[(colours[ring] + offset) % COLOURS.length];
    return [node, COLOURS[colours[ring]], hint, ...place.map((value) => value.toFixed(3))];
  });
  const inRows = (from: number, to: number): number[] =>
    nodes.slice(from * columns * members, to * columns * members);
  return {
    files: {
      edges: edgeFile(
        'links.csv',
        nodes.map((node) => [node, ringOf(node) * members + ((node + 1) % members)]),
      ),
      nodes: csvFile('rings.csv', ['id', 'colour', 'hint', 'layout x', 'layout y'], table),
    },
    target: ['colour'],
    split: { training: inRows(0, 3), validation: inRows(3, 4), heldOut: inRows(4, rows) },
  };
}
