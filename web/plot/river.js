// A scenario's river as things to plot. The scenario may be half typed, so nothing is taken on trust.

import {items} from '../draft.js';
import {COLOURS} from './colours.js';
import {heightAt, rangeOf} from './samples.js';

/** @typedef {import('./plot.js').Series} Series */

/** A level pool has no length; it is drawn as this share of the river's. */
const POOL_SHARE = 0.06;

/**
 * @param {Json} value
 * @returns {number[][]}
 */
export function rowsOf(value) {
  return items(value).filter((row) => Number.isFinite(row?.[0]) && Number.isFinite(row?.[1]));
}

/**
 * The stations between which the river is held while it is below a level.
 * @param {Json} section
 * @param {number} level
 */
export function between(section, level) {
  return ['left', 'right'].map((side, k) => {
    const levee = section.levees?.[side];
    const held = levee && level <= leveeCrest(section, levee);
    return held ? levee.station : k ? Infinity : -Infinity;
  });
}

/**
 * @param {Json} section
 * @param {Json} levee
 */
export function leveeCrest(section, levee) {
  return Math.max(levee.elevation ?? -Infinity, heightAt(rowsOf(section.points), levee.station));
}

/**
 * @param {Json} section
 * @returns {number}
 */
export function bedOf(section) {
  if (section?.shape !== 'surveyed') return section?.bed;
  const [from, to] = between(section, -Infinity);
  return rangeOf(
    rowsOf(section.points)
      .filter(([x]) => x >= from && x <= to)
      .map((row) => row[1]),
  )[0];
}

/**
 * Rows of [x, bed].
 * @param {Json} scenario
 */
export function bedLine(scenario) {
  return rowsOf(
    items(scenario.channel?.sections).map((section) => [section?.x, bedOf(section)]),
  ).sort((a, b) => a[0] - b[0]);
}

/**
 * @param {number[][]} rows
 * @param {Omit<Series, 'x' | 'y'>} style
 * @returns {Series}
 */
export function seriesOf(rows, style) {
  return {x: rows.map((row) => row[0]), y: rows.map((row) => row[1]), ...style};
}

export const GROUND = {colour: COLOURS.ground, fill: COLOURS.groundFill};
export const WATER = {colour: COLOURS.water, fill: COLOURS.waterFill};

/**
 * @param {Json} scenario
 * @param {boolean} solid whether the plot is of elevations, so that a crest has a place in it
 * @returns {import('./marks.js').Mark[]}
 */
export function marksOf(scenario, solid) {
  return [...items(scenario.structures), ...items(scenario.output?.gauges)]
    .filter((each) => Number.isFinite(each?.x))
    .map((each) => {
      const top = each.crest ?? each.sill;
      return {
        x: each.x,
        name: String(each.name ?? ''),
        top: solid && Number.isFinite(top) ? top : undefined,
      };
    });
}

/**
 * The level pool at the head of the river, if there is one.
 * @param {Json} scenario
 * @param {(dam: Json) => number | undefined} levelOf
 * @returns {Series[]}
 */
export function poolOf(scenario, levelOf) {
  const dam = items(scenario.structures).find((each) => rowsOf(each?.storage).length > 0);
  const last = items(scenario.channel?.sections).at(-1)?.x;
  if (!dam || !(last > dam.x)) return [];
  const [from, floor, level] = [
    dam.x - POOL_SHARE * (last - dam.x),
    rowsOf(dam.storage)[0][0],
    levelOf(dam),
  ];
  const flat = (/** @type {number} */ z) => [
    [from, z],
    [dam.x, z],
  ];
  return [
    seriesOf(flat(floor), {name: '', ...GROUND}),
    seriesOf(Number.isFinite(level) ? flat(Number(level)) : [], {name: '', ...WATER}),
  ];
}
