// The part of the API that does not need Node, and so bundles for a browser.
export { InputError } from './errors.js';
export { ConvergenceError } from './fem/stepper.js';
export { evaluateBasis, resample, type Model } from './fields/model.js';
export { decodeModel } from './formats/model.js';
export type { SceneInput } from './formats/scene-schema.js';
export { positionsAt, type Motion } from './geometry/motion.js';
export type { Matrix } from './numerics/matrix.js';
export { Twin, type TwinMesh, type TwinOptions } from './pipeline/commands/twin.js';
