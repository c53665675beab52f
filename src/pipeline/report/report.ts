import type { Model } from '../../fields/model.js';
import type { ReadingOptions } from '../../formats/annotations/options.js';
import { boundsOf, diagonalOf } from '../../geometry/mesh.js';
import { isFree } from '../../geometry/support.js';
import { pixelErrorsOf, type PixelErrors } from '../assess/pixel-error.js';
import type { Inputs } from '../observe/inputs.js';
import type { Reconstruction } from '../reconstruct.js';
import type { Reporter } from '../reporter.js';
import type { Settings } from '../settings.js';

/** The contents of `report.json`, described in docs/formats.md. */
export interface Report {
  format: 'odd-dc-report';
  version: 1;
  video: { path: string; width: number; height: number; firstFrame: number; frameCount: number; restFrame: number };
  annotations: string | null;
  /** The keypoint flags that were given. */
  reading: ReadingOptions;
  shape: {
    source: 'mesh' | 'silhouette';
    diagonal: number;
    surfaceVertices: number;
    volumeVertices: number;
    held: boolean;
    note: string;
  };
  tracks: { marked: number; found: number };
  model: { latentSize: number; basisSize: number } & Reconstruction['training'];
  /** The simulated model: its error against full FEM, the vibration seen in the clip, and what follows from that. */
  twin: Reconstruction['twin'] & Pick<Model, 'material' | 'damping'> & { note: string };
  pixelError: PixelErrors;
  /** For each stage, and in all. */
  seconds: Record<string, number>;
  warnings: string[];
  settings: Settings;
}

const SHAPE_NOTES = {
  mesh: 'The shape is the given mesh. The motion of its far side follows from elasticity.',
  silhouette: 'The far side and the thickness were never seen: they are inferred by inflating the silhouette.',
};

export function reportOf(
  reconstruction: Reconstruction,
  inputs: Pick<Inputs, 'clip' | 'annotations'> & Pick<Report, 'reading'>,
  settings: Settings,
  { seconds, totalSeconds, warnings }: Reporter,
): Report {
  const { rest, solid, tracks, lift, model, training, twin } = reconstruction;
  const { video, range, frameCount } = inputs.clip;

  return {
    format: 'odd-dc-report',
    version: 1,
    video: {
      path: video.path,
      width: video.width,
      height: video.height,
      firstFrame: range.start,
      frameCount,
      restFrame: range.start + rest.frame,
    },
    annotations: inputs.annotations ?? null,
    reading: inputs.reading,
    shape: {
      source: rest.source,
      diagonal: diagonalOf(boundsOf(solid.volume.positions)),
      surfaceVertices: rest.surface.positions.length / 3,
      volumeVertices: solid.volume.positions.length / 3,
      held: !isFree(lift.support),
      note: SHAPE_NOTES[rest.source],
    },
    tracks: {
      marked: tracks.filter(({ origin }, i) => origin === 'marked' && lift.tied[i]).length,
      found: tracks.filter(({ origin }) => origin === 'found').length,
    },
    model: { latentSize: model.latentMap.linear.rows, basisSize: model.latentMap.linear.columns, ...training },
    twin: {
      ...twin,
      material: model.material,
      damping: model.damping,
      note: materialNote(twin.vibration !== null, rest.source),
    },
    pixelError: pixelErrorsOf(model, lift, inputs.clip),
    seconds: { ...seconds, total: totalSeconds },
    warnings,
    settings,
  };
}

function materialNote(measured: boolean, source: Report['shape']['source']): string {
  const stiffness = measured
    ? "The clip's free vibration gives the damping, and Young's modulus over the density but neither alone: the density is a default."
    : 'The clip shows no free vibration, so the material and the damping are defaults.';
  return `${stiffness} The size comes from ${source === 'mesh' ? 'the mesh' : '--size or its default'}, not from the video.`;
}
