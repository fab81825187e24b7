// How a series is split and scored. Figures under different protocols cannot be ranked against each other.
import { InputError } from '../../data/errors';
import type { SplitRequest } from '../task';
import { FEWEST_KNOWN_VALUES, type DynamicsData, type DynamicsSplit } from './types';

interface Protocol {
  words: string;
  /** Of n rows, those to learn from and the end of those to score. */
  window?: (n: number) => [from: number, to: number, scoredTo: number];
  /** Errors are divided by the standard deviation of the training values. */
  isStandardised?: boolean;
}

const LAPLACE_WINDOWS = 10;
/** Its last window leaves room for the longest horizon of that paper. */
const LAPLACE_ROOM = 120;

function firstHalf(words: string, horizon: number): Protocol {
  return {
    words: `learns from the first half, and ${words}`,
    window: (n) => [0, n >> 1, (n >> 1) + horizon],
  };
}

function laplaceWindow(k: number): [string, Protocol] {
  const window: Protocol['window'] = (n) => {
    const from = Math.floor((k * Math.max((n >> 1) - LAPLACE_ROOM, 0)) / (LAPLACE_WINDOWS - 1));
    return [from, from + (n >> 1), from + (n >> 1) + 30];
  };
  return [
    `laplace-${k}`,
    { words: `learns from half-length window ${k}, and scores the next 30 rows`, window },
  ];
}

export const PROTOCOLS = new Map<string, Protocol>([
  ['holdout', { words: 'forecasts the hidden end of the series, and scores all of it' }],
  ['envi', firstHalf('scores the whole second half', Infinity)],
  ['tgpssm', { ...firstHalf('scores the next 20 rows in standardised units', 20), isStandardised: true }],
  ['ffvd', firstHalf('scores the next 30 rows', 30)],
  ...Array.from({ length: LAPLACE_WINDOWS }, (_, k) => laplaceWindow(k)),
  ['mr-gpssm', { words: 'simulates whole hidden recordings from their controls alone' }],
]);

export function describeProtocol(name = 'holdout'): string {
  return `Protocol ${name}: ${PROTOCOLS.get(name)?.words}.`;
}

/** The first row of the last recordings that hold about as many rows as were asked for. */
function wholeRecordings({ series: { recordings, file } }: DynamicsData, firstAsked: number): number {
  if (!recordings)
    throw new InputError(`${file}: the protocol mr-gpssm hides whole recordings, and there is only one`);
  const starts = recordings.slice(1).map(({ start }) => start);
  return starts.toSorted((a, b) => Math.abs(a - firstAsked) - Math.abs(b - firstAsked))[0];
}

/** The hold-out is the end of the known part, so that the score is that of a forecast. */
export function splitSeries(
  data: DynamicsData,
  { split, protocol = 'holdout' }: SplitRequest,
): DynamicsSplit {
  const { targets, labels, file } = data.series;
  const known = [...labels.keys()].filter((row) => targets.some(({ values }) => !Number.isNaN(values[row])));
  const [heldOut, unscored] = [new Uint8Array(labels.length), new Uint8Array(labels.length)];
  const window = PROTOCOLS.get(protocol)?.window?.(known[known.length - 1] + 1);
  if (window) {
    const [from, to, scoredTo] = window;
    for (const row of known)
      [heldOut[row], unscored[row]] = [row < from || row >= to, row < from || row >= scoredTo].map(Number);
    if (
      targets.some(
        ({ values }) => values.subarray(from, to).filter(Number.isFinite).length < FEWEST_KNOWN_VALUES,
      )
    )
      throw new InputError(
        `${file}: the protocol ${protocol} leaves fewer than ${FEWEST_KNOWN_VALUES} known values to learn from`,
      );
    return { heldOut, unscored, protocol, warnings: [] };
  }

  const earliest = Math.max(
    ...targets.map(
      ({ values }) => known.filter((row) => !Number.isNaN(values[row]))[FEWEST_KNOWN_VALUES - 1],
    ),
  );
  let chosen =
    'heldOut' in split ? split.heldOut : known.slice(known.length - Math.floor(split.share * known.length));
  if (protocol === 'mr-gpssm' && chosen.length > 0) {
    const first = wholeRecordings(data, chosen[0]);
    chosen = known.filter((row) => row >= first);
  }
  for (const row of chosen) heldOut[row] = Number(row > earliest);
  return { heldOut, protocol, warnings: [] };
}
