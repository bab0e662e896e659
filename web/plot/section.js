// A cross-section, with what stands on it and its water.

import {items} from '../draft.js';
import {figure} from '../format.js';
import {levelAxis} from './axes.js';
import {COLOURS} from './colours.js';
import {GROUND, WATER, bedOf, between, leveeCrest, rowsOf, seriesOf} from './river.js';
import {heightAt, rangeOf} from './samples.js';

/** @typedef {import('./plot.js').Series} Series */
/** @typedef {import('../format.js').Units} Units */

/**
 * A section's ground. An open shape is drawn up to a level.
 * @param {Json} section
 * @param {number} top
 */
function outlineOf(section, top) {
  const {shape, bed, diameter} = section;
  if (shape === 'surveyed') return rowsOf(section.points);
  if (shape === 'circular') {
    return Array.from({length: 65}, (_, k) => [
      -Math.sin((k * Math.PI) / 32),
      1 + Math.cos((k * Math.PI) / 32),
    ]).map(([x, z]) => [(x * diameter) / 2, bed + (z * diameter) / 2]);
  }
  const half = (shape === 'wide' ? 1 : section.width) / 2;
  const rim = shape === 'box' ? bed + section.height : top;
  const spread = half + (shape === 'trapezoidal' ? section.side_slope * (rim - bed) : 0);
  const sides = [
    [-spread, rim],
    [-half, bed],
    [half, bed],
    [spread, rim],
  ];
  return shape === 'box'
    ? [...sides, sides[0]]
    : [[-1.2 * spread, rim], ...sides, [1.2 * spread, rim]];
}

/**
 * The outline of the water that stands at a level.
 * @param {number[][]} ground
 * @param {number} level
 * @param {number[]} bounds
 * @param {boolean} open
 */
function wetOutline(ground, level, [from, to], open) {
  const within = [
    [from, heightAt(ground, from)],
    ...ground.filter(([x]) => x > from && x < to),
    [to, heightAt(ground, to)],
  ].filter(([x]) => Number.isFinite(x));
  const walled = open
    ? [[within[0][0], level], ...within, [within[within.length - 1][0], level]]
    : within;
  return walled.flatMap(([x, z], k) => {
    const [x0, z0] = walled[k - 1] ?? [x, z];
    const shore =
      (z0 - level) * (z - level) < 0 ? [[x0 + ((x - x0) * (level - z0)) / (z - z0), level]] : [];
    return z <= level ? [...shore, [x, z]] : shore;
  });
}

/**
 * What stands on a survey.
 * @param {Json} section
 * @param {number[][]} ground
 * @returns {Series[]}
 */
function extrasOf(section, ground) {
  /** @type {(blocks: Json, name: string, style: {colour: string, fill?: string, dashed?: boolean}) => Series[]} */
  const drawn = (blocks, name, style) =>
    items(blocks)
      .filter((each) => Number.isFinite(each?.elevation))
      .map((block, k) => {
        const [from, to] = [
          Math.max(block.from ?? -Infinity, ground[0][0]),
          Math.min(block.to ?? Infinity, ground[ground.length - 1][0]),
        ];
        const rows = rowsOf(wetOutline(ground, block.elevation, [from, to], true));
        return seriesOf([...rows, ...rows.slice(0, 1)], {
          name: k ? '' : name,
          outline: true,
          closed: true,
          ...style,
        });
      });
  const levees = [section.levees?.left, section.levees?.right]
    .filter((each) => Number.isFinite(each?.station))
    // It is drawn from the bed, so that it shows where the ground is its crest too.
    .map((each, k) =>
      seriesOf(rowsOf([bedOf(section), leveeCrest(section, each)].map((z) => [each.station, z])), {
        name: k ? '' : 'Levee',
        colour: '#111',
        outline: true,
      }),
    );
  return [
    ...drawn(section.obstructions, 'Obstruction', {colour: COLOURS.dam, fill: '#b9c1c7'}),
    ...drawn(section.ineffective, 'Ineffective', {colour: '#3c8a5a', dashed: true}),
    ...levees,
  ];
}

/**
 * Draws a cross-section.
 * @param {import('./plot.js').Plot} plot
 * @param {Json} section
 * @param {Units} units
 * @param {{level?: number, peak?: number, plains?: (number | null | undefined)[]}} water `plains`
 *   are the peak levels on the left and the right
 */
export function showSection(plot, section, units, {level, peak, plains = []}) {
  const bed = bedOf(section);
  const depth = rangeOf([level, peak])[1] - bed;
  const usual = Math.max((section?.width ?? 0) / 10, 2);
  const ground = section
    ? rowsOf(outlineOf(section, bed + (depth > 0 ? 1.25 * depth : usual)))
    : [];
  const open = section?.shape !== 'circular' && section?.shape !== 'box';
  /** @type {Series[]} */
  const series = [];
  if (ground.length > 1) {
    // The river does not spread over land behind a levee that has never filled to the crest.
    const held = (/** @type {number} */ z) =>
      [0, 1].map((k) => between(section, Math.min(z, plains[k] ?? z))[k]);
    const wet = (/** @type {number} */ z) => rowsOf(wetOutline(ground, z, held(z), open));
    const text = (/** @type {number} */ z) => `${figure(z, 2)} ${units.length}`;
    const surface = (/** @type {number} */ z) => rangeOf(wet(z).map(([x]) => x)).map((x) => [x, z]);
    series.push(
      ...(section.shape === 'surveyed' ? extrasOf(section, ground) : []),
      seriesOf(ground, {
        name: 'Ground',
        outline: true,
        ...(open ? GROUND : {colour: COLOURS.ground}),
      }),
    );
    if (peak !== undefined) {
      series.push(
        seriesOf(rowsOf(surface(peak)), {
          name: `Peak ${text(peak)}`,
          colour: COLOURS.peak,
          dashed: true,
          outline: true,
        }),
      );
    }
    plains.forEach((z, k) => {
      const levee = held(peak ?? -Infinity)[k];
      if (typeof z !== 'number' || !Number.isFinite(levee)) return;
      const land = rowsOf(wetOutline(ground, z, k ? [levee, Infinity] : [-Infinity, levee], open));
      if (z - rangeOf(land.map(([, low]) => low))[0] > 0.01)
        series.push(
          seriesOf(
            rangeOf(land.map(([x]) => x)).map((x) => [x, z]),
            {
              name: `Peak behind the ${k ? 'right' : 'left'} levee ${text(z)}`,
              colour: COLOURS.behindLevee,
              dashed: true,
              outline: true,
            },
          ),
        );
    });
    if (level !== undefined) {
      const rows = wet(level);
      series.push(
        seriesOf([...rows, ...rows.slice(0, 1)], {
          name: `Water ${text(level)}`,
          ...WATER,
          outline: true,
          closed: true,
        }),
      );
    }
  }
  const [left, right] = rangeOf(ground.map(([x]) => x));
  const margin = open ? 0 : (right - left) / 10;
  plot.show(
    series,
    {name: 'Station', unit: units.length, range: [left - margin, right + margin]},
    levelAxis('Elevation', units),
  );
}

/**
 * @param {Json} section
 * @param {number} k
 * @param {Units} units
 */
export function sectionName(section, k, units) {
  return `${section?.name ?? `Section ${k + 1}`}, at ${figure(section?.x)} ${units.length}`;
}
