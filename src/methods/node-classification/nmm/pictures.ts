// Films of draws, of one sweep and of L, and how tight the bound is.
import type { EdgeList } from '../../../data/graph';
import { HostRandom } from '../../../engine';
import { likeliest } from '../../../tasks/node-classification/labels';
import type { Film, FilmFrame, Labels } from '../../../tasks/node-classification/types';
import type { Picture } from '../../../tasks/pictures';
import type { Mixture } from './mixture';
import { drawLabelling, sweepKnown, type Posterior } from './posterior';
import { pairBound, type Visit } from './sweep';

const DRAWS = 8;
const SWEEP_FRAMES = 24;
const MOST_PAIRS = 300;

function edgesAt({ pattern }: Mixture, entries: readonly number[], weights?: Float64Array): EdgeList {
  const links = entries.filter((entry) => pattern.row[entry] !== pattern.column[entry]);
  return {
    source: links.map((entry) => pattern.row[entry]),
    target: links.map((entry) => pattern.column[entry]),
    weight: links.map((entry) => weights?.[entry] ?? 1),
  };
}

const entriesOf = (visits: readonly Visit[]): number[] => visits.map(({ entry }) => entry);

export function drawsFilm(mixture: Mixture, known: Labels, seed: number): Film {
  const random = new HostRandom(seed, 'film');
  return {
    title: 'Joint draws of the labelling',
    caption:
      'A line joins a node to the neighbour that it borrowed from. Nodes with one lender tend to agree.',
    slider: 'Draw',
    frames: Array.from({ length: DRAWS }, (_, i) => {
      const { labels, visits } = drawLabelling(mixture, known, random);
      return { label: `Draw ${i + 1}`, labels, edges: edgesAt(mixture, entriesOf(visits)) };
    }),
  };
}

function countsFrame(mixture: Mixture, visits: readonly Visit[], all: number): FilmFrame {
  const { rows, column } = mixture.pattern;
  const classes = mixture.alpha.length / rows;
  const [counts, totals] = [new Float64Array(rows * classes), new Float64Array(rows)];
  for (const { entry, label } of visits) {
    counts[column[entry] * classes + label]++;
    totals[column[entry]]++;
  }
  return {
    label: `${visits.length} of ${all} labels`,
    labels: likeliest(counts, classes).map((label, node) => (totals[node] > 0 ? label : -1)),
    strength: totals.map((total) => Math.min(1, (1 + total) / 3)),
    edges: edgesAt(mixture, entriesOf(visits)),
  };
}

export function sweepFilm(mixture: Mixture, known: Labels, seed: number): Film {
  const { visits } = sweepKnown(mixture, known, new HostRandom(seed, 'conditioning'));
  const length = Math.min(SWEEP_FRAMES, visits.length);
  return {
    title: 'One sweep and its counts',
    caption:
      'Each known label in turn picks a lender and adds to its counts. A lender has the colour of its largest count.',
    slider: 'Labels visited',
    frames: Array.from({ length }, (_, i) =>
      countsFrame(mixture, visits.slice(0, Math.round(((i + 1) * visits.length) / length)), visits.length),
    ),
  };
}

export function borrowingFilm(mixture: Mixture): Film {
  const { borrowing } = mixture;
  return {
    title: 'Who borrows from whom',
    caption: 'The stronger an edge, the likelier it is that one end borrows from the other.',
    frames: [{ label: 'The weights L', edges: edgesAt(mixture, [...borrowing.keys()], borrowing) }],
  };
}

/** For edges between unlabelled nodes, at their predicted classes, after one sweep of the known labels. */
export function boundPictures({ known, urns: [first] }: Posterior, labels: Labels): Picture[] {
  const urns = first.copy();
  const { row, column } = urns.pattern;
  const open = [...column.keys()].filter(
    (e) => row[e] < column[e] && known[row[e]] < 0 && known[column[e]] < 0,
  );
  if (open.length === 0) return [];
  const pairs = open
    .filter((_, i) => i % Math.ceil(open.length / MOST_PAIRS) === 0)
    .map((entry) => [row[entry], labels[row[entry]], column[entry], labels[column[entry]]] as const);
  const exact = pairs.map((pair) => Math.log(urns.pairProbability(...pair)));
  const ends = [Math.min(...exact), Math.max(...exact)];
  return [
    {
      title: 'Bound and exact value',
      xLabel: 'Exact log-probability of a pair',
      yLabel: 'Its bound',
      caption:
        'Each dot is an edge between unlabelled nodes, at their predicted classes. On the line the bound is tight.',
      frames: [
        {
          layers: [
            { x: ends, y: ends, style: 'dashed', tone: 'truth' },
            { x: exact, y: pairs.map((pair) => pairBound(urns, ...pair)), style: 'dots', tone: 'own' },
          ],
        },
      ],
    },
  ];
}
