import { join } from 'node:path';
import type { BodyData } from '../../src/fem/body.js';
import type { Surface } from '../../src/geometry/mesh.js';
import { NO_SUPPORT, type Support } from '../../src/geometry/support.js';
import type { RunOptions } from '../../src/index.js';
import { DUCK } from '../example/duck.js';
import { DESK_TOYS } from '../scenes/desk-toys.js';
import { filmTake, type Take } from '../scenes/film.js';
import { filmToy } from '../scenes/wallpaper-film.js';
import { DROPPED_STARFISH, HAND_HELD_CACTUS, type Toy } from '../scenes/wallpaper-toys.js';
import { writeFilm } from '../scenes/write-film.js';

export type Figure = 'twin' | 'shape' | 'deformation' | 'outline' | 'image' | 'nearSide' | 'reduction';
export type Figures = Partial<Record<Figure, number>>;

/** The files that a user would have, and the truth behind them. */
export interface Footage {
  files: { video: string; mesh: string; camera: string; keypoints?: string };
  surface: Surface;
  positions: Float64Array[];
  solid: BodyData;
  support: Support;
}

export interface Case {
  toy: string;
  /** What the run is given. Cases that share it are summed up together. */
  given: keyof typeof GIVEN;
  /** About 1.3 times what is measured, and no worse than standing still. */
  limits: Figures;
}

export const GIVEN = {
  'mesh, camera and keypoints': ({ video, mesh, camera, keypoints }) => ({
    video,
    mesh,
    camera,
    annotations: keypoints,
  }),
  'video alone': ({ video }) => ({ video }),
  'mesh and keypoints': ({ video, mesh, keypoints }) => ({ video, mesh, annotations: keypoints }),
  'as in the paper': ({ video, mesh, camera, keypoints }) => ({
    ...{ video, mesh, camera, annotations: keypoints },
    keypointsOnly: true,
    filmedOnly: true,
  }),
  'hand-held': ({ video, mesh, camera }) => ({ video, mesh, camera }),
  dropped: ({ video, mesh, camera }) => ({ video, mesh, camera }),
} satisfies Record<string, (files: Footage['files']) => RunOptions>;

const onDesk =
  (take: Take) =>
  async (folder: string): Promise<Footage> => {
    const film = filmTake(take);
    // Not named after the video, or a run of the video alone would find the keypoints.
    const [video, keypoints, mesh, camera] = ['video.mp4', 'marks.csv', 'rest.obj', 'camera.json'].map((name) =>
      join(folder, name),
    );
    const files = { video, keypoints, mesh, camera };
    await writeFilm(film, files);
    return { ...film, files, support: { ...NO_SUPPORT, boxes: [film.hold] } };
  };
const beforeWallpaper =
  (toy: Toy) =>
  async (folder: string): Promise<Footage> => ({ ...(await filmToy(toy, folder)), support: toy.scene.hold });

/** Each simulates a toy, and renders it into a folder. */
export const TOYS: Record<string, (folder: string) => Promise<Footage>> = {
  ...Object.fromEntries(Object.entries({ duck: DUCK, ...DESK_TOYS }).map(([name, take]) => [name, onDesk(take)])),
  'speckled cactus': beforeWallpaper(HAND_HELD_CACTUS),
  starfish: beforeWallpaper(DROPPED_STARFISH),
};

const [KNOWN, ALONE] = ['mesh, camera and keypoints', 'video alone'] as const;

export const CASES: Case[] = [
  { toy: 'duck', given: KNOWN, limits: { twin: 0.21, shape: 0.14, deformation: 0.18, reduction: 0.14 } },
  { toy: 'duck', given: ALONE, limits: { outline: 0.0091, image: 0.15, nearSide: 0.23, reduction: 0.16 } },
  { toy: 'duck', given: 'mesh and keypoints', limits: { twin: 0.2, shape: 0.13, deformation: 0.18, reduction: 0.14 } },
  { toy: 'duck', given: 'as in the paper', limits: { twin: 1, shape: 0.65, deformation: 0.71, reduction: 1 } },
  { toy: 'rabbit', given: KNOWN, limits: { twin: 0.13, shape: 0.13, deformation: 0.26, reduction: 0.14 } },
  { toy: 'rabbit', given: ALONE, limits: { outline: 0.023, image: 0.27, nearSide: 0.3, reduction: 0.09 } },
  { toy: 'dog', given: KNOWN, limits: { twin: 0.27, shape: 0.27, deformation: 0.35, reduction: 0.3 } },
  { toy: 'dog', given: ALONE, limits: { outline: 0.02, image: 0.26, nearSide: 0.58, reduction: 0.17 } },
  { toy: 'cactus', given: KNOWN, limits: { twin: 0.092, shape: 0.11, deformation: 0.38, reduction: 0.09 } },
  { toy: 'cactus', given: ALONE, limits: { outline: 0.013, image: 0.12, nearSide: 0.36, reduction: 0.11 } },
  { toy: 'seal', given: KNOWN, limits: { twin: 0.15, shape: 0.7, deformation: 0.73, reduction: 0.12 } },
  { toy: 'seal', given: ALONE, limits: { outline: 0.043, image: 0.74, nearSide: 0.9, reduction: 0.1 } },
  {
    toy: 'speckled cactus',
    given: 'hand-held',
    limits: { twin: 0.28, shape: 0.046, deformation: 0.2, reduction: 0.2 },
  },
  { toy: 'starfish', given: 'dropped', limits: { twin: 1, shape: 0.03, deformation: 0.96, reduction: 0.1 } },
];
