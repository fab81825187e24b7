/** A GPU may saturate rather than give an infinity. */
export const LARGEST_SOUND = 1e30;

/** False for NaN too. */
export const isSound = (value: number): boolean => Math.abs(value) < LARGEST_SOUND;
