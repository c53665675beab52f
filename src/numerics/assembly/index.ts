// AssemblyScript, compiled to WebAssembly with SIMD. Arguments of type usize are byte addresses. The kernels keep
// nothing of their own in memory, so the caller lays it out as it likes.
export { elu, multiplyEntries, sine, sine64, softplus } from './activations';
export { extendAdd, factorPanel } from './cholesky';
export { addUpperProduct, gemm32, gemm64 } from './gemm';
export { times, transposedTimes } from './gemv';
export { sparseProduct } from './sparse';
export { backSubstitute, demote, forwardSubstitute } from './substitute';
export { addCornerForces, displacementGradients, missingTurns, sumAtCorners } from './elements';
export { materialEnergy } from './material';
