import type { Size } from './image.js';

/** In degrees across the longer side: from a long telephoto to beyond a phone's ultra-wide lens. */
export const FIELD_OF_VIEW = { least: 5, most: 130 };

/** In millimetres. An equivalent lens gives this film the same angle across its diagonal as the sensor has. */
const FILM = { width: 36, height: 24 };
const PHONE_SENSOR_ASPECT = 4 / 3;
const ASPECT_TOLERANCE = 0.02;

export function isPlausibleView(degrees: number): boolean {
  return degrees >= FIELD_OF_VIEW.least && degrees <= FIELD_OF_VIEW.most;
}

/** In pixels, for a view of `degrees` across the longer side. */
export function focalLengthOfView(degrees: number, { width, height }: Size): number {
  return Math.max(width, height) / (2 * Math.tan((degrees * Math.PI) / 360));
}

/** The degrees across the longer side, for a focal length in pixels. */
export function viewOfFocalLength(focalLength: number, { width, height }: Size): number {
  return (360 / Math.PI) * Math.atan(Math.max(width, height) / (2 * focalLength));
}

/**
 * The degrees across the longer side, for a 35 mm-equivalent focal length. A 3:2 picture is a camera's whole sensor.
 * Any other is the largest crop of a 4:3 one, so 16:9 keeps its width and a square its height.
 */
export function viewOfEquivalent(millimetres: number, { width, height }: Size): number {
  const aspect = Math.max(width, height) / Math.min(width, height);
  if (Math.abs(aspect - FILM.width / FILM.height) < ASPECT_TOLERANCE) return viewOfFocalLength(millimetres, FILM);
  const shorter = Math.hypot(FILM.width, FILM.height) / Math.hypot(PHONE_SENSOR_ASPECT, 1);
  return viewOfFocalLength(millimetres, { width: shorter * Math.min(aspect, PHONE_SENSOR_ASPECT), height: shorter });
}
