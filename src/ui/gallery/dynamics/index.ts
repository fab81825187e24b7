import type { Demo } from '../demo';
import { arxDemo } from './arx';
import { enviDemo } from './envi';
import { mrDemo } from './mr-gpssm';

export const dynamicsDemos: readonly Demo[] = [enviDemo, mrDemo, arxDemo];
