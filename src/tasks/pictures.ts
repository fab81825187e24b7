// What a method has to show, as data. The page draws it, so a method needs no view of its own.

type Numbers = ArrayLike<number>;

/** The method's own result, the truth, the readings, or the n-th of several peers, of which the method's own is number 0. */
export type Tone = 'own' | 'truth' | 'data' | number;

export interface Layer {
  /** Without one, it is left out of the legend. */
  label?: string;
  x: Numbers;
  y: Numbers;
  /** The lower and upper edge of a band around a line. */
  band?: [Numbers, Numbers];
  /** For arrows, the x and y of their tips. */
  tips?: [Numbers, Numbers];
  style?: 'line' | 'dashed' | 'faint' | 'dots' | 'bars';
  tone?: Tone;
}

export interface Frame {
  label?: string;
  layers?: Layer[];
  /** Row-major, drawn with its first row on top. */
  matrix?: {
    values: Numbers;
    columns: number;
    label: string;
    /** The axes count cells from the middle one, with y upward. */
    isCentred?: boolean;
    /** The colours run from minus this to plus this, so that several matrices can share them. */
    limit?: number;
  };
}

export interface Picture {
  title: string;
  xLabel: string;
  yLabel: string;
  /** How to read it, in a sentence. */
  caption?: string;
  /** Several are stepped through with a slider of this name. */
  frames: Frame[];
  slider?: string;
  /** The frames show one thing as it changes, on the same axes. */
  keepsAxes?: boolean;
  /** It stands first and large, in place of the forecast. */
  isMain?: boolean;
}

export function bandAround(mean: Float64Array, sd: Numbers, reach = 2): Pick<Layer, 'y' | 'band'> {
  const edge = (sign: number): Float64Array => mean.map((value, i) => value + sign * reach * sd[i]);
  return { y: mean, band: [edge(-1), edge(1)] };
}

export function evenlySpaced(low: number, high: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) => low + ((high - low) * i) / Math.max(count - 1, 1));
}
