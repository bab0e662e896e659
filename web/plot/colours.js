// The colours of the plots.

export const COLOURS = {
  water: '#1b78b0',
  waterFill: '#c3e2f3',
  ground: '#7d6a52',
  groundFill: '#e9e1d3',
  peak: '#c2492f',
  behindLevee: '#7b3fa0',
  dam: '#45525c',
  mark: '#66747e',
};
// Okabe and Ito's, which the colour-blind can tell apart.
const PALETTE = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#222222',
  '#56b4e9',
  '#8a7a00',
];

/** @param {number} k */
export function lineStyle(k) {
  return {colour: PALETTE[k % PALETTE.length], dashed: k % 16 >= 8};
}
