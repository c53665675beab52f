/** Armijo's condition: the share of the predicted decrease that a step must achieve. */
const SUFFICIENT_DECREASE = 1e-4;
const SMALLEST_STEP = 1e-6;

/**
 * Halves a step's length from 1 until it lowers the energy enough. Undefined if no length does.
 * @param slope the energy's derivative in the length, at 0
 * @param tryFirst another way to take the whole step, which is kept if it is good enough
 */
export function backtrack<Trial extends { energy: number }>(
  energy: number,
  slope: number,
  tryLength: (length: number) => Trial,
  tryFirst?: () => Trial,
): { trial: Trial; length: number } | undefined {
  const suffices = (trial: Trial, length: number): boolean =>
    trial.energy <= energy + SUFFICIENT_DECREASE * length * slope;
  const first = tryFirst?.();
  if (first && suffices(first, 1)) return { trial: first, length: 1 };
  for (let length = 1; length >= SMALLEST_STEP; length /= 2) {
    const trial = tryLength(length);
    if (suffices(trial, length)) return { trial, length };
  }
  return undefined;
}
