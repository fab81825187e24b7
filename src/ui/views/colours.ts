// One scale for each kind of quantity, so that a colour means the same everywhere. All suit colour-blind readers.
import {
  hcl,
  interpolatePuOr,
  interpolateRdBu,
  interpolateViridis,
  interpolateYlOrBr,
  quantile,
  scaleSequential,
  type ScaleSequential,
} from 'd3';

export type ColourScale = ScaleSequential<string>;

/** Half transparent, so that it reads as empty on both themes. */
export const NO_VALUE = 'rgba(140, 150, 155, 0.22)';

/** The range of all but the most extreme values, which would wash out the rest. */
function bulkOf(values: Float64Array): [number, number] {
  const [low = 0, high = 1] = [0.01, 0.99].map((share) => quantile(values, share));
  const margin = high > low ? 0 : Math.abs(low) / 2 || 1;
  return [low - margin, high + margin];
}

export function valueColours(values: Float64Array): ColourScale {
  return scaleSequential(bulkOf(values), interpolateViridis).clamp(true);
}

export function uncertaintyColours(sds: Float64Array): ColourScale {
  return scaleSequential(bulkOf(sds), (t) => interpolateYlOrBr(0.08 + 0.87 * t)).clamp(true);
}

export function errorColours(errors: Float64Array): ColourScale {
  const reach = Math.max(...bulkOf(errors).map(Math.abs));
  return scaleSequential([-reach, reach], (t) => interpolateRdBu(1 - t)).clamp(true);
}

/** The upper half of the errors' scale, for values that are never negative. */
export function sizeColours(sizes: Float64Array): ColourScale {
  return scaleSequential([0, bulkOf(sizes)[1]], (t) => interpolateRdBu((1 - t) / 2)).clamp(true);
}

export const probabilityColours: ColourScale = scaleSequential([0, 1], interpolateViridis);

/** What the method was not shown: hidden readings, and the truth of a simulation. */
export const TRUTH_COLOUR = '#d55e00';

/** Pairs that are marked on a graph. */
export const LINK_COLOUR = '#d55e00';

/** Those among them that are known to be right. */
export const RIGHT_COLOUR = '#009e73';

export const correlationColours: ColourScale = scaleSequential([-1, 1], (t) => interpolatePuOr(1 - t));

/** A colour for each of a few names. */
export interface Palette {
  names: readonly string[];
  colours: readonly string[];
}

/** Okabe and Ito's colours and some of Tol's. Beyond ten, hues step by the golden angle and no longer suit every reader. */
const CLASS_COLOURS = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#56b4e9',
  '#d55e00',
  '#7b4fc9',
  '#999933',
  '#882255',
  '#44aa99',
];

export function classColours(names: readonly string[]): Palette {
  return {
    names,
    colours: names.map((_, k) => CLASS_COLOURS.at(k) ?? hcl(137.5 * k, 55, 45 + 12 * (k % 3)).formatHex()),
  };
}

/** From certainty to an even guess. */
export function entropyColours(classes: number): ColourScale {
  return uncertaintyColours(new Float64Array()).domain([0, Math.log(classes)]);
}

/** The run's own method, and then its baselines. */
export const METHOD_COLOURS = ['#2a8c96', '#e69f00', '#cc79a7', '#7570b3'];

/** The components of a mixture. */
export const COMPONENT_COLOURS = ['#0072b2', '#009e73', '#d55e00', '#56b4e9', '#999933', '#882255'];
