// Finding one's way in long arrays of numbers.

/** @typedef {import('./plot.js').Series} Series */

/**
 * The least and the greatest.
 * @param {Iterable<unknown>} values
 */
export function rangeOf(values) {
  const range = [Infinity, -Infinity];
  for (const value of values) {
    if (typeof value === 'number' && Number.isFinite(value)) {
      range[0] = Math.min(range[0], value);
      range[1] = Math.max(range[1], value);
    }
  }
  return range;
}

/**
 * Linear between rows by rising x, and constant beyond them.
 * @param {number[][]} rows
 * @param {number} x
 */
export function heightAt(rows, x) {
  const k = rows.findIndex((row) => row[0] >= x);
  if (k <= 0) return rows.at(k)?.[1] ?? NaN;
  const [[x0, y0], [x1, y1]] = [rows[k - 1], rows[k]];
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}

/**
 * The index of the rising value that is nearest.
 * @param {ArrayLike<number>} values
 * @param {number} value
 */
export function nearest(values, value) {
  let [low, high] = [0, values.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle;
  }
  return value - values[low] <= values[high] - value ? low : high;
}

/**
 * The points to draw: of those that share two pixels, the lowest and the highest.
 * @param {Series} series
 * @param {number[]} view
 * @param {number} pixels
 */
export function visiblePoints(series, [from, to], pixels) {
  const {x, y, outline} = series;
  const first = outline ? 0 : Math.max(nearest(x, from) - 1, 0);
  const end = outline ? x.length : Math.min(nearest(x, to) + 2, x.length);
  const stride = outline ? 1 : Math.max(Math.ceil((2 * (end - first)) / pixels), 1);
  const indices = [];
  for (let start = first; start < end; start += stride) {
    let [low, high] = [start, start];
    for (let i = start + 1; i < Math.min(start + stride, end); i++) {
      if ((y[i] ?? Infinity) < (y[low] ?? Infinity)) low = i;
      if ((y[i] ?? -Infinity) > (y[high] ?? -Infinity)) high = i;
    }
    indices.push(...new Set([Math.min(low, high), Math.max(low, high)]));
  }
  return indices;
}
