export { applyHomography, composeHomographies, invertHomography, type Homography } from './homography.js';
export { remapped, sourceMapOf } from './remapped.js';
export { measureShake } from './shake.js';
export { stabilized } from './stabilized.js';
