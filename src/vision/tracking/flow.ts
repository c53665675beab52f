import { clamp } from '../../numerics/statistics.js';
import { isInside, pixelDistance, type GrayImage, type Pixel, type Rectangle, type Size } from '../image.js';
import { toMat, withMats, type OpenCv } from '../opencv.js';
import { boundingRectangle, cropped } from '../segmentation/rectangles.js';

const WINDOW = 15;
/** Each level doubles the motion that can be followed: with these, about 60 pixels a frame. */
const PYRAMID_LEVELS = 3;
/** A point that comes back further than this from its start, in pixels, was not followed. */
const ROUND_TRIP_LIMIT = 1;
/** In pixels of the coarsest level: its window, its filters and the motion. Further from the points, the picture is not read. */
const REACH = 18;

/** Where each point went, by pyramidal Lucas-Kanade flow; undefined if following it back does not lead to its start. */
export function followPoints(cv: OpenCv, from: GrayImage, to: GrayImage, points: Pixel[]): (Pixel | undefined)[] {
  if (points.length === 0) return [];
  return withMats(cv, (keep) => {
    const area = areaAbout(points, to);
    const images = [from, to].map((image) => keep(toMat(cv, cropped(image, area))));
    const flow = (source: number, starts: Pixel[]): (Pixel & { found: boolean })[] => {
      // OpenCV puts pixel centres at whole numbers.
      const [left, top] = [area.x + 0.5, area.y + 0.5];
      const before = keep(
        cv.matFromArray(
          starts.length,
          1,
          cv.CV_32FC2,
          starts.flatMap(({ x, y }) => [x - left, y - top]),
        ),
      );
      const [after, status, error] = [keep(new cv.Mat()), keep(new cv.Mat()), keep(new cv.Mat())];
      const window = new cv.Size(WINDOW, WINDOW);
      cv.calcOpticalFlowPyrLK(images[source], images[1 - source], before, after, status, error, window, PYRAMID_LEVELS);
      const [ends, found] = [after.data32F, status.data];
      return starts.map((_, i) => ({ x: ends[2 * i] + left, y: ends[2 * i + 1] + top, found: found[i] === 1 }));
    };
    const forward = flow(0, points);
    const backward = flow(1, forward);
    return forward.map(({ x, y, found }, i) => {
      const returns = found && backward[i].found && pixelDistance(backward[i], points[i]) <= ROUND_TRIP_LIMIT;
      return returns && isInside({ x, y }, to) ? { x, y } : undefined;
    });
  });
}

/** It starts on a pixel of the coarsest level, so its pyramid is part of the whole picture's. */
function areaAbout(points: Pixel[], picture: Size): Rectangle {
  const bounds = boundingRectangle(points);
  const unit = 2 ** PYRAMID_LEVELS;
  const along = (start: number, length: number, most: number): number[] => {
    const first = unit * Math.floor(clamp(start - REACH * unit, 0, Math.max(0, most - 2 * REACH * unit)) / unit);
    return [first, Math.min(most - first, Math.ceil(Math.max(start + length - first, REACH * unit) + REACH * unit))];
  };
  const [[x, width], [y, height]] = [
    along(bounds.x, bounds.width, picture.width),
    along(bounds.y, bounds.height, picture.height),
  ];
  return { x, y, width, height };
}
