import type { Demo } from '../demo';
import { arxDemo } from './arx';
import { comparisonDemo } from './comparison';
import { enviDemo } from './envi';
import { ffvdDemo } from './ffvd';
import { laplaceDemo } from './laplace-gpssm';
import { tgpssmDemo } from './tgpssm';
import { mrDemo } from './mr-gpssm';
import { oenviDemo, pointerDemo } from './oenvi';
import { rfDemo } from './rf-gp-ssm';
import { svmcDemo } from './svmc';

export const dynamicsDemos: readonly Demo[] = [
  enviDemo,
  tgpssmDemo,
  ffvdDemo,
  laplaceDemo,
  mrDemo,
  arxDemo,
  comparisonDemo,
  pointerDemo,
  oenviDemo,
  svmcDemo,
  rfDemo,
];
