import { Random } from '../../../numerics/random.js';
import { sum } from '../../../numerics/statistics.js';
import type { SizedBall } from './bisection.js';
import type { Section } from './sections.js';

/** How large the elements are to be: the lattice's spacing, and less than that in places. */
export interface Sizing {
  spacing: number;
  /** Each has the thickness of its section, or its own if that is more. */
  balls: (SizedBall & { thickness: number })[];
}

// A cell is the spacing of the uniform lattice that has the number of vertices asked for.
/** In cells. Thinner parts have elements in proportion to their thickness, so that as many lie across each. */
export const THICK = 3;
/** In cells. Thick parts keep about a fifth of their vertices, which a poke needs to dent them. */
const COARSEST = 2;
/** A wide sheet takes more vertices than a stem and spreads its load, so its elements grow as this power of its width. */
const WIDTH_POWER = 1 / 4;
/** Tips have elements this much larger. Any more would blunt the tips that a body stands on. */
const TIP_FACTOR = 1.5;
/** In steps between medial points: around smaller elements, their balls would not overlap. */
const FINEST = 1.5;
/** Sizes are scattered by about a level of bisection, or an even stem would double its vertices all at once. */
const DITHER = 0.15;
/** Measured: the vertices that bisection and its grading make, per size^2 of area and per size^3 of volume. */
const DENSITY = { area: 6, volume: 20 };
/** Vertices grow as the square of the resolution on the boundary, and as its cube inside. */
const COUNT_POWER = 2.5;

/** Sizes in proportion to `coarseness`. At 1, thick parts are meshed as on the uniform lattice. */
export function sizingOf(sections: Section[], cell: number, coarseness: number): Sizing {
  const spacing = Math.min(coarseness, COARSEST) * cell;
  const random = new Random(0);
  const balls = sections.flatMap((section) => {
    const size = Math.min(sizeOf(section, cell, coarseness) * random.uniform(1 - DITHER, 1 + DITHER), spacing);
    return section.points.map(({ center, thickness, step }) => ({
      center,
      radius: thickness / 2,
      size: Math.max(size, FINEST * step),
      thickness: Math.max(thickness, section.thickness),
    }));
  });
  return { spacing, balls };
}

/** About how many vertices `sizingOf` leads to, where the uniform lattice has `uniform` of them. */
export function expectedVertices(sections: Section[], cell: number, coarseness: number, uniform: number): number {
  const spacing = Math.min(coarseness, COARSEST) * cell;
  const added = sections.map((section) => {
    const size = sizeOf(section, cell, coarseness);
    if (size >= spacing) return 0;
    return (section.area / size ** 2) * (DENSITY.area + (DENSITY.volume * section.thickness) / 2 / size);
  });
  return uniform * (cell / spacing) ** COUNT_POWER + sum(added);
}

function sizeOf({ points, thickness, area, carriesLoad }: Section, cell: number, coarseness: number): number {
  const step = points.reduce((least, point) => Math.min(least, point.step), Infinity);
  const resolved = Math.max(thickness, step);
  // The section's area, against that of a round stem one cell long.
  const width = Math.max(1, area / (Math.PI * resolved * cell));
  return ((coarseness * resolved) / THICK) * width ** WIDTH_POWER * (carriesLoad ? 1 : TIP_FACTOR);
}
