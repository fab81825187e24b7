import type { Demo } from '../demo';
import { arxDemo } from './arx';
import { enviDemo } from './envi';
import { ffvdDemo } from './ffvd';
import { laplaceDemo } from './laplace-gpssm';
import { mrDemo } from './mr-gpssm';
import { oenviDemo, pointerDemo } from './oenvi';
import { rfDemo } from './rf-gp-ssm';
import { svmcDemo } from './svmc';

export const dynamicsDemos: readonly Demo[] = [
  enviDemo,
  ffvdDemo,
  laplaceDemo,
  mrDemo,
  arxDemo,
  pointerDemo,
  oenviDemo,
  svmcDemo,
  rfDemo,
];
