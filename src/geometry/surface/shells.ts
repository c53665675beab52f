import type { Surface } from '../mesh.js';

/** Triangles that are joined through edges with exactly two triangles, and that all face the same way. */
export interface Shell {
  /** Over the whole surface's vertices. */
  surface: Surface;
  /** The number that each triangle has in the whole surface. */
  members: number[];
  /** Whether every edge has exactly two triangles. */
  closed: boolean;
}

/** Splits a welded surface into shells. Each faces the way that most of its triangles did. */
export function findShells({ positions, triangles }: Surface): Shell[] {
  const twins = findTwins(triangles, positions.length / 3);
  // 1 for a triangle that agrees with its shell's first, -1 for one that does not, 0 until it is reached.
  const sides = new Int8Array(triangles.length / 3);
  const shells: Shell[] = [];
  for (let seed = 0; seed < sides.length; seed++) {
    if (sides[seed] !== 0) continue;
    sides[seed] = 1;
    const members = [seed];
    let closed = true;
    let balance = 0;
    for (const triangle of members) {
      balance += sides[triangle];
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const twin = twins[edge];
        const neighbor = Math.floor(twin / 3);
        if (twin < 0) closed = false;
        else if (sides[neighbor] === 0) {
          // Neighbours agree when they run along their edge in opposite directions.
          sides[neighbor] = triangles[edge] === triangles[twin] ? -sides[triangle] : sides[triangle];
          members.push(neighbor);
        }
      }
    }
    const own = new Uint32Array(3 * members.length);
    members.forEach((triangle, i) => {
      own.set(triangles.subarray(3 * triangle, 3 * triangle + 3), 3 * i);
      if (sides[triangle] !== (balance < 0 ? -1 : 1)) flipTriangle(own, i);
    });
    shells.push({ surface: { positions, triangles: own }, members, closed });
  }
  return shells;
}

export function flipShell({ surface, members }: Shell): void {
  for (let i = 0; i < members.length; i++) flipTriangle(surface.triangles, i);
}

function flipTriangle(triangles: Uint32Array, triangle: number): void {
  triangles.subarray(3 * triangle + 1, 3 * triangle + 3).reverse();
}

/** For the edge that leaves each corner, the same edge in the only other triangle that has it, or -1. */
function findTwins(triangles: Uint32Array, vertexCount: number): Int32Array {
  const uses = new Map<number, number[]>();
  triangles.forEach((from, edge) => {
    const to = triangles[edge % 3 === 2 ? edge - 2 : edge + 1];
    const key = Math.min(from, to) * vertexCount + Math.max(from, to);
    const earlier = uses.get(key);
    if (earlier) earlier.push(edge);
    else uses.set(key, [edge]);
  });
  const twins = new Int32Array(triangles.length).fill(-1);
  for (const edges of uses.values()) {
    if (edges.length !== 2) continue;
    twins[edges[0]] = edges[1];
    twins[edges[1]] = edges[0];
  }
  return twins;
}
