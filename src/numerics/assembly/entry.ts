/** A number of a float64 array. */
export function entry(array: usize, index: i32): f64 {
  return load<f64>(array + (index << 3));
}
