export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function mean(values: ArrayLike<number> & Iterable<number>): number {
  return sum(values) / values.length;
}

/** The sample standard deviation. NaN for fewer than two values. */
export function deviation(values: number[]): number {
  const middle = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - middle) ** 2)) / (values.length - 1));
}

/** The value that the given share of the values do not exceed, interpolated. NaN if there are none. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  const place = share * (sorted.length - 1);
  const below = Math.floor(place);
  return sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** 0, 1, ..., count - 1. */
export function range(count: number): number[] {
  const numbers: number[] = [];
  for (let i = 1; i <= count; i++) numbers.push(i - 1);
  return numbers;
}

/** At most `most` of the items, evenly spread, with the first and the last among them. */
export function spread<T>(items: readonly T[], most: number): T[] {
  if (items.length <= most) return [...items];
  return range(most).map((i) => items[Math.round((i * (items.length - 1)) / Math.max(1, most - 1))]);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The first of the items with the least cost. */
export function leastBy<T>(items: readonly T[], cost: (item: T) => number): T {
  const costs = items.map(cost);
  return items[costs.reduce((best, value, i) => (value < costs[best] ? i : best), 0)];
}

/** `count` values from `first` to `last`, each the same factor above the one before. */
export function geometricSteps(first: number, last: number, count: number): number[] {
  return range(count).map((i) => first * (last / first) ** (i / (count - 1)));
}
