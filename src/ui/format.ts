import { format } from 'd3';

/** Significant digits, without an exponent at everyday sizes. */
export function showNumber(value: number | undefined, digits = 3): string {
  if (value === undefined || Number.isNaN(value)) return '–';
  const size = Math.abs(value);
  return format(size !== 0 && (size < 1e-4 || size >= 1e9) ? `.${digits - 1}e` : `,.${digits}r`)(value);
}

export function showPercent(share: number | undefined): string {
  return share === undefined ? '–' : format('.1%')(share);
}

export function showDuration(seconds: number): string {
  return seconds < 90 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}

/** processSd becomes "process sd". */
export const inWords = (name: string): string =>
  name.replaceAll(/(?<=[a-z])[A-Z\d]/g, (letter) => ` ${letter.toLowerCase()}`);
