import { add, compile, zeros, type Probe } from '../engine';

/** The probe of a method that leaves the back end idle. */
export function noWork(): Probe {
  return (backend) => compile(backend, zeros([]), (x) => ({ state: add(x, 1) }));
}
