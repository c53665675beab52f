import type { Volume } from '../mesh.js';
import { dropUnusedVertices } from '../surface/compact.js';
import { faceNeighbors, NO_NEIGHBOR, tetrahedronVolumes } from '../volume.js';

/** A piece with less than this share of the largest piece's volume is a crumb. */
const CRUMB_SHARE = 0.01;

/** The parts of a volume that are joined through faces, and so cannot move against each other without strain. */
export interface Pieces {
  /** The piece that each tetrahedron is in. */
  labels: Int32Array;
  volumes: number[];
}

export function findPieces(volume: Volume): Pieces {
  const neighbors = faceNeighbors(volume);
  const sizes = tetrahedronVolumes(volume);
  const labels = new Int32Array(sizes.length).fill(-1);
  const volumes: number[] = [];
  for (let seed = 0; seed < labels.length; seed++) {
    if (labels[seed] >= 0) continue;
    const piece = volumes.push(0) - 1;
    const waiting = [seed];
    labels[seed] = piece;
    for (const tetrahedron of waiting) {
      volumes[piece] += sizes[tetrahedron];
      for (let face = 4 * tetrahedron; face < 4 * tetrahedron + 4; face++) {
        const neighbor = neighbors[face];
        if (neighbor === NO_NEIGHBOR || labels[neighbor] >= 0) continue;
        labels[neighbor] = piece;
        waiting.push(neighbor);
      }
    }
  }
  return { labels, volumes };
}

/** A vertex that two pieces share: they can turn about it at no cost in energy. */
export interface Hinge {
  vertex: number;
  pieces: [number, number];
}

export function findHinges({ positions, tetrahedra }: Volume, { labels }: Pieces): Hinge[] {
  const owners = new Int32Array(positions.length / 3).fill(-1);
  const hinges: Hinge[] = [];
  tetrahedra.forEach((vertex, corner) => {
    const piece = labels[corner >> 2];
    if (owners[vertex] >= 0 && owners[vertex] !== piece) hinges.push({ vertex, pieces: [owners[vertex], piece] });
    owners[vertex] = piece;
  });
  return hinges;
}

/** A piece with a volume of `enough` is never a crumb. */
export function dropCrumbs(volume: Volume, enough: number = Infinity): Volume {
  const { labels, volumes } = findPieces(volume);
  const largest = volumes.reduce((a, b) => Math.max(a, b), 0);
  return keepPieces(
    volume,
    labels,
    volumes.map((size) => size >= Math.min(CRUMB_SHARE * largest, enough)),
  );
}

/** Drops the smaller piece at every hinge. */
export function dropHingedPieces(volume: Volume): Volume {
  const pieces = findPieces(volume);
  const kept = pieces.volumes.map(() => true);
  for (const hinge of findHinges(volume, pieces)) {
    const [a, b] = hinge.pieces;
    if (kept[a] && kept[b]) kept[pieces.volumes[a] < pieces.volumes[b] ? a : b] = false;
  }
  // Where three pieces met at a vertex, two may still do so.
  return kept.every(Boolean) ? volume : dropHingedPieces(keepPieces(volume, pieces.labels, kept));
}

function keepPieces(volume: Volume, labels: Int32Array, kept: boolean[]): Volume {
  if (kept.every(Boolean)) return volume;
  const tetrahedra = volume.tetrahedra.filter((_, corner) => kept[labels[corner >> 2]]);
  const { positions, cells } = dropUnusedVertices(volume.positions, tetrahedra);
  return { positions, tetrahedra: cells };
}
