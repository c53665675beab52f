import { InputError } from '../../errors.js';
import { boundsOf, describeBox, type Volume } from '../../geometry/mesh.js';
import { heldPoints, NO_SUPPORT, type Support } from '../../geometry/support.js';
import type { RunOptions } from '../commands/run-options.js';

/** Held at fewer vertices, a body could still swing freely. */
const FEWEST_HELD = 3;

/** The support that the user asked for; undefined if it is to be found. */
export function givenSupport(hold: RunOptions['hold'], { positions }: Volume): Support | undefined {
  if (hold === undefined || hold === 'auto') return undefined;
  if (hold === 'none') return NO_SUPPORT;
  const support = { boxes: [boundsOf([...hold.min, ...hold.max])], balls: [] };
  const held = heldPoints(support, positions).filter(Boolean).length;
  if (held >= FEWEST_HELD && held < positions.length / 3) return support;
  const extent = describeBox(boundsOf(positions));
  const fault =
    held < FEWEST_HELD ? 'misses the object, or only grazes it' : 'holds the whole object, so nothing could move';
  throw new InputError(
    `The --hold box ${fault}. The object spans ${extent}; give a box around the part that stays still.`,
  );
}
