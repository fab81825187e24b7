// Labelled graphs that are drawn from fixed seeds.
import { randomLcg } from 'd3-random';
import { range } from '../vectors';
import { csvFile, edgeFile, type CatalogData, type GivenSplit } from './entry';
import { torchShuffle } from './torch-shuffle';

const LAYOUT = ['layout x', 'layout y'];
const MOST_MINES_TOLD = 5;

function splitOf(order: number[], training: number, validation: number): GivenSplit {
  const [first, second] = [training, training + validation].map((share) => Math.round(share * order.length));
  return {
    training: order.slice(0, first),
    validation: order.slice(first, second),
    heldOut: order.slice(second),
  };
}

/** A ring of rungs in a checkerboard. Its one feature is 0, so only the known labels tell the colours apart. */
export function ladder(rungs: number, labels: 'scattered' | 'localized'): CatalogData {
  const nodes = range(2 * rungs);
  const rows = nodes.map((node) => {
    const [rung, rail] = [Math.floor(node / 2), node % 2];
    const [angle, radius] = [(2 * Math.PI * rung) / rungs, 1 - 0.14 * rail];
    const place = [1.5 * radius * Math.cos(angle), radius * Math.sin(angle)].map((value) => value.toFixed(4));
    return [node, (rung + rail) % 2 ? 'even' : 'odd', 0, ...place];
  });
  const edges = nodes.flatMap((node) => [
    [node, (node + 2) % nodes.length],
    ...(node % 2 ? [[node - 1, node]] : []),
  ]);
  const shuffled = torchShuffle(nodes.length, 0, 0);
  const stretch = Math.round(0.3 * nodes.length);
  const order =
    labels === 'scattered'
      ? shuffled
      : [...nodes.slice(0, stretch), ...shuffled.filter((node) => node >= stretch)];
  return {
    files: {
      edges: edgeFile('rails.csv', edges),
      nodes: csvFile('ladder.csv', ['id', 'parity', 'blank', ...LAYOUT], rows),
    },
    target: ['parity'],
    split: splitOf(order, 0.3, 0.3),
  };
}

/** A square board, row by row. A clue is the count of neighbouring mines, or −1 where it is hidden. */
export function boardFiles(
  mines: readonly boolean[],
  clues: readonly number[],
  edges: number[][],
): Omit<CatalogData, 'split'> {
  const side = Math.sqrt(mines.length);
  const rows = mines.map((isMine, cell) => [
    cell,
    isMine ? 'mine' : 'clear',
    clues[cell] < 0 ? 'hidden' : `near ${Math.min(clues[cell], MOST_MINES_TOLD)}`,
    cell % side,
    -Math.floor(cell / side),
  ]);
  return {
    files: {
      edges: edgeFile('neighbours.csv', edges),
      nodes: csvFile('cells.csv', ['id', 'cell', 'clue', ...LAYOUT], rows),
    },
    target: ['cell'],
  };
}

/** A fifth of the cells are mines, and half of the clues are hidden. */
export function minefield(side: number): CatalogData {
  const random = randomLcg(1);
  const mines = torchShuffle(side * side, 1, 0).map((rank) => rank < (side * side) / 5);
  const around = mines.map((_, cell) =>
    [-1, 0, 1]
      .flatMap((down) => [-1, 0, 1].map((across) => [Math.floor(cell / side) + down, (cell % side) + across]))
      .filter((place) => place.every((value) => value >= 0 && value < side))
      .map(([row, column]) => row * side + column)
      .filter((other) => other !== cell),
  );
  const clues = around.map((cells) => (random() < 0.5 ? -1 : cells.filter((cell) => mines[cell]).length));
  const edges = around.flatMap((cells, cell) =>
    cells.filter((other) => other > cell).map((other) => [cell, other]),
  );
  return { ...boardFiles(mines, clues, edges), split: splitOf(torchShuffle(mines.length, 2, 0), 0.5, 0.25) };
}

const TOPICS = ['art', 'music', 'science', 'sport'];
const PLANTED = {
  nodes: 400,
  edges: 800,
  strayShare: 0.16,
  wordsPerTopic: 40,
  wordsPerNode: 10,
  ownWordShare: 0.22,
};

/** Most edges stay inside a community, and a node's words lean towards its community's. */
export function communities(): CatalogData {
  const random = randomLcg(2);
  const below = (count: number): number => Math.floor(random() * count);
  const count = TOPICS.length;
  const within = (node: number, each: number): number => (node % count) + count * below(each);
  const rows = Array.from({ length: PLANTED.nodes }, (_, node) => {
    const word = (): number =>
      random() < PLANTED.ownWordShare
        ? within(node, PLANTED.wordsPerTopic)
        : below(count * PLANTED.wordsPerTopic);
    const words = Array.from({ length: PLANTED.wordsPerNode }, () => `w${word()}`);
    return [node, TOPICS[node % count], words.join(' ')];
  });
  const edges = Array.from({ length: PLANTED.edges }, (_, edge) => {
    const source = edge < PLANTED.nodes ? edge : below(PLANTED.nodes);
    let target = source;
    while (target === source)
      target = random() < PLANTED.strayShare ? below(PLANTED.nodes) : within(source, PLANTED.nodes / count);
    return [source, target];
  });
  return {
    files: {
      edges: edgeFile('links.csv', edges),
      nodes: csvFile('members.csv', ['id', 'topic', 'words'], rows),
    },
    target: ['topic'],
    split: splitOf([...rows.keys()], 0.08, 0.2),
  };
}
