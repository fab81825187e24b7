// What the live view and its worker exchange.
import type { Picture } from '../../tasks/pictures';

export type Point = [x: number, y: number];
export type Disturbance = 'reverse' | 'kick' | 'outliers';

/** The half-width and half-height of the view, unless it has to follow a plant that wanders. */
export const REACH: Point = [4.8, 3];

/** The first two targets are the plane. */
export interface LiveFrame {
  count: number;
  centre: Point;
  /** The view reaches this many times as far. */
  scale: number;
  readings: Point[];
  filtered: Point[];
  /** Of the Kalman filter that knows the true equations, where there is one. */
  exact: Point[];
  particles: { at: Point; share: number }[];
  field: { from: Point; to: Point; sd: number }[];
  paths: Point[][];
  /** Over the last samples. */
  rmse: Record<string, number>;
  millisecondsPerSample: number;
  pictures: Picture[];
  warning?: string;
}
