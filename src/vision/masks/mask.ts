/** A region of a picture: one byte for each pixel, by rows from the top, 1 inside and 0 outside. */
export interface Mask {
  width: number;
  height: number;
  data: Uint8Array;
}
