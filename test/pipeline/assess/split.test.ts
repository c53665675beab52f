import { expect, it } from 'vitest';
import { Random } from '../../../src/numerics/random.js';
import { range } from '../../../src/numerics/statistics.js';
import { evidenceOf, keepOutTestPoints } from '../../../src/pipeline/assess/split.js';
import { withNames } from '../../../src/pipeline/observe/tracks.js';

const track = (i: number) => ({
  name: `auto${i}`,
  origin: 'found',
  sightings: range(20).map((frame) => ({ x: i, y: frame ** 2, deviation: 1 })),
});
const seen = (tracks) =>
  tracks.flatMap(({ sightings }) => sightings.flatMap((at) => (at?.deviation === 1 ? `${at.x},${at.y}` : [])));

it.each([60, 8])('keeps the same sightings of %i tracks out, whatever tracks are added later', (count) => {
  const split = keepOutTestPoints(range(count).map(track), new Random(1));
  const before = evidenceOf(split);
  const after = evidenceOf(withNames([...split, track(100), track(101)]));
  expect(seen(before.heldOut).length).toBeGreaterThan(0);
  expect(seen(after.heldOut)).toEqual(seen(before.heldOut));
  for (const { training } of [before, after])
    expect(seen(training).filter((sighting) => seen(before.heldOut).includes(sighting))).toEqual([]);
});
