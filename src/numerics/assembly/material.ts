// The energy densities of `fem/neo-hookean.ts` and `fem/viscosity.ts`. A table has F - I of each sample: nine float64, by rows.
import { entry } from './entry';

/** Entry (i, j) of the Green strain, (G + G^T + G^T G) / 2 with G = F - I. */
function green(G: usize, i: i32, j: i32): f64 {
  const product = entry(G, i) * entry(G, j) + entry(G, 3 + i) * entry(G, 3 + j) + entry(G, 6 + i) * entry(G, 6 + j);
  return (entry(G, 3 * i + j) + entry(G, 3 * j + i) + product) / 2;
}

/**
 * Returns the weighted sum of the elastic energy and, unless its two moduli are 0, of the damping since `base`. Each sample
 * of the table is replaced by its weight times the stress.
 */
export function materialEnergy(
  count: i32,
  table: usize,
  weights: usize,
  mu: f64,
  lambda: f64,
  base: usize,
  viscousMu: f64,
  viscousLambda: f64,
): f64 {
  let energy: f64 = 0;
  for (; count > 0; count--, table += 72, base += 72, weights += 8) {
    const weight = load<f64>(weights);
    // prettier-ignore
    const a = entry(table, 0) + 1, b = entry(table, 1), c = entry(table, 2),
      d = entry(table, 3), e = entry(table, 4) + 1, f = entry(table, 5),
      g = entry(table, 6), h = entry(table, 7), i = entry(table, 8) + 1;
    // prettier-ignore
    const A = e * i - f * h, B = f * g - d * i, C = d * h - e * g;
    const growth = a * A + b * B + c * C - 1;
    const squared = a * a + b * b + c * c + (d * d + e * e + f * f) + (g * g + h * h + i * i);
    energy += weight * (0.5 * mu * (squared - 3) - mu * growth + 0.5 * lambda * growth * growth);
    // The stress is F S + pressure cof F, with a symmetric S.
    const pressure = weight * (lambda * growth - mu);
    // prettier-ignore
    let xx = weight * mu, yy = xx, zz = xx, xy: f64 = 0, xz: f64 = 0, yz: f64 = 0;
    if (viscousMu != 0 || viscousLambda != 0) {
      const x = inline.always(green(table, 0, 0) - green(base, 0, 0));
      const y = inline.always(green(table, 1, 1) - green(base, 1, 1));
      const z = inline.always(green(table, 2, 2) - green(base, 2, 2));
      xy = inline.always(green(table, 0, 1) - green(base, 0, 1));
      xz = inline.always(green(table, 0, 2) - green(base, 0, 2));
      yz = inline.always(green(table, 1, 2) - green(base, 1, 2));
      const trace = x + y + z;
      const change = x * x + y * y + z * z + 2 * (xy * xy + xz * xz + yz * yz);
      energy += weight * (viscousMu * change + 0.5 * viscousLambda * trace * trace);
      const shear = 2 * viscousMu * weight;
      const bulk = viscousLambda * trace * weight;
      xx += shear * x + bulk;
      yy += shear * y + bulk;
      zz += shear * z + bulk;
      xy *= shear;
      xz *= shear;
      yz *= shear;
    }
    store<f64>(table, a * xx + b * xy + c * xz + pressure * A);
    store<f64>(table, a * xy + b * yy + c * yz + pressure * B, 8);
    store<f64>(table, a * xz + b * yz + c * zz + pressure * C, 16);
    store<f64>(table, d * xx + e * xy + f * xz + pressure * (h * c - i * b), 24);
    store<f64>(table, d * xy + e * yy + f * yz + pressure * (i * a - g * c), 32);
    store<f64>(table, d * xz + e * yz + f * zz + pressure * (g * b - h * a), 40);
    store<f64>(table, g * xx + h * xy + i * xz + pressure * (b * f - c * e), 48);
    store<f64>(table, g * xy + h * yy + i * yz + pressure * (c * d - a * f), 56);
    store<f64>(table, g * xz + h * yz + i * zz + pressure * (a * e - b * d), 64);
  }
  return energy;
}
