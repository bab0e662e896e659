// The axes that the views share.

import {figure, span, timeUnit} from '../format.js';

/** @typedef {import('./plot.js').Axis} Axis */
/** @typedef {import('../format.js').Units} Units */

/**
 * @param {string} name
 * @param {Units} units
 * @returns {Axis}
 */
export function levelAxis(name, units) {
  return {name, unit: units.length, text: (z) => `${figure(z, 2)} ${units.length}`};
}

/**
 * @param {string} field of a profile or a hydrograph
 * @param {Units} units
 * @returns {Axis}
 */
export function fieldAxis(field, units) {
  const name = field[0].toUpperCase() + field.slice(1);
  const axis = field in units ? {name, unit: units[field]} : levelAxis(name, units);
  // From zero, so that the round-off of a steady flow does not fill the plot.
  return field === 'level' ? axis : {...axis, range: [0, 0]};
}

/**
 * @param {Units} units
 * @returns {Axis}
 */
export function distanceAxis(units) {
  return {name: 'Distance along the river', unit: units.length};
}

/**
 * @param {string} name
 * @param {number} duration
 * @returns {Axis}
 */
export function timeAxis(name, duration) {
  return {name, ...timeUnit(duration), text: span};
}
