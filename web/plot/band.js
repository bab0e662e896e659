// An ensemble's range, as a shaded band.

/**
 * @param {number[]} x
 * @param {Json} band arrays by percentile; undefined for none
 * @param {string} colour as #rrggbb
 * @param {boolean} named whether its edges are in the legend
 * @param {number} [datum] to take off
 * @returns {import('./plot.js').Series[]}
 */
export function bandOf(x, band, colour, named, datum = 0) {
  /** @type {(key: string, name: string) => import('./plot.js').Series} */
  const edge = (key, name) => ({
    name: named ? name : '',
    x,
    y: band[key].map((/** @type {number | null} */ y) => (y === null ? y : y - datum)),
    colour,
    faint: true,
  });
  return band ? [{...edge('p95', '95 %'), fill: `${colour}2e`}, edge('p5', '5 %')] : [];
}
