import type { Demo } from '../demo';
import { arxDemo } from './arx';
import { enviDemo } from './envi';

export const dynamicsDemos: readonly Demo[] = [enviDemo, arxDemo];
