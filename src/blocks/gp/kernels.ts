// Stationary correlations, as functions of r² = Σ (sᵢ − s′ᵢ)² / lᵢ².
import { add, addAll, exp, mul, neg, sqrt, type Tensor } from '../../engine';

export const KERNELS = {
  se: (r2: Tensor): Tensor => exp(mul(r2, -0.5)),
  matern52(r2: Tensor): Tensor {
    // The root has no derivative at 0, though the kernel has.
    const reach = sqrt(add(mul(r2, 5), 1e-8));
    return mul(addAll(1, reach, mul(r2, 5 / 3)), exp(neg(reach)));
  },
};

export type KernelName = keyof typeof KERNELS;
