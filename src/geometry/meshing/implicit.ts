type Field = (x: number, y: number, z: number) => number;

/** A solid, as a function that is negative inside it and positive outside. */
export interface Implicit extends Field {
  /** A cheaper function that has the same sign, and the same zeros. */
  rough?: Field;
}

/** Another solid, by a `change` of values whose own sign depends on theirs, and not on their size. */
export function reshaped(
  solid: Implicit,
  change: (value: number, x: number, y: number, z: number) => number,
): Implicit {
  const changed =
    (field: Field): Field =>
    (x, y, z) =>
      change(field(x, y, z), x, y, z);
  return Object.assign(changed(solid), { rough: solid.rough && changed(solid.rough) });
}
