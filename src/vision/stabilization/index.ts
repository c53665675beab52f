export { applyHomography, composeHomographies, invertHomography, type Homography } from './homography.js';
export { measureShake } from './shake.js';
export { stabilized } from './stabilized.js';
