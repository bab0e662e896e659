// What an ensemble says: the range at each gauge, what drives it, and the members that failed.

import {get} from '../api.js';
import {button, card, h, labelled, notice, table} from '../dom.js';
import {edit, items} from '../draft.js';
import {figure, span} from '../format.js';
import {inputName} from '../inputs.js';

const MOST_LISTED = 20;

/**
 * @param {Json} percentiles
 * @param {(value: number) => string} text
 */
function range(percentiles, text) {
  const [low, middle, high] = ['p5', 'p50', 'p95'].map((key) =>
    percentiles[key] === null ? 'never' : text(percentiles[key]),
  );
  return [middle, low !== high && h('small', {class: 'line'}, `${low} to ${high}`)];
}

/**
 * Only what holds in every member, or in none, is shown so.
 * @param {number | null} share
 */
function chance(share) {
  if (share === null) return '–';
  return share > 0 && share < 0.01
    ? 'under 1 %'
    : share < 1 && share > 0.99
      ? 'over 99 %'
      : `${Math.round(100 * share)} %`;
}

/**
 * @param {import('./job.js').Context} context
 * @param {Json} ensemble
 */
function rangeCard({id, units}, ensemble) {
  const member = h('input', {
    type: 'number',
    min: 1,
    max: ensemble.members,
    value: 1,
    name: 'member',
  });
  const level = (/** @type {number} */ value) => figure(value, 2);
  const unit = (/** @type {string} */ key) => h('small', {}, ` (${units[key]})`);
  return card(
    'The range of the flood',
    h(
      'span',
      {class: 'tools screen'},
      labelled('Member', member),
      button('Open in the form', async () =>
        edit(await get(`jobs/${id}/scenario?member=${member.value}`)),
      ),
    ),
    table(
      'The range of the flood',
      [
        'Place',
        'Chance of arrival',
        'Arrival',
        ['Peak level', unit('length')],
        ['Depth', unit('length')],
        ['Discharge', unit('discharge')],
        'Chance of flooding',
      ],
      items(ensemble.gauges).map((gauge) => [
        gauge.name,
        chance(gauge.arrival_chance),
        range(gauge.arrival_time, span),
        range(gauge.max_level, level),
        range(gauge.max_depth, level),
        range(gauge.max_discharge, figure),
        chance(gauge.flood_chance),
      ]),
    ),
    h(
      'p',
      {class: 'hint'},
      `The median of ${ensemble.members - ensemble.failed} members, and below it the range that holds 90 % of them. `,
      items(ensemble.structures)
        .filter((each) => each.breach_chance !== null && each.breach_chance < 1)
        .map((each) => `${each.name} fails in ${chance(each.breach_chance)} of them. `),
    ),
    items(ensemble.failures).map(({members, message}) =>
      notice(
        'warning',
        h(
          'strong',
          {},
          `Failed: member ${members.slice(0, MOST_LISTED).join(', ')}${members.length > MOST_LISTED ? ` and ${members.length - MOST_LISTED} more` : ''}. `,
        ),
        message,
      ),
    ),
  );
}

/**
 * @param {Json} scenario
 * @param {Json} ensemble
 */
function driversCard(scenario, ensemble) {
  const drivers = (/** @type {Json[]} */ inputs) =>
    inputs
      .slice(0, 3)
      .map(({path, correlation}) =>
        h(
          'small',
          {class: 'line'},
          inputName(scenario, path),
          ' ',
          h('b', {}, `${correlation > 0 ? '+' : ''}${figure(correlation, 2)}`),
        ),
      );
  return card(
    'What matters most',
    null,
    table(
      'What matters most',
      ['Place', 'To the arrival', 'To the peak level', 'To the discharge'],
      items(ensemble.gauges).map(({name, sensitivity}) => [
        name,
        ...['arrival_time', 'max_level', 'max_discharge'].map((key) => drivers(sensitivity[key])),
      ]),
    ),
    h(
      'p',
      {class: 'hint'},
      `Rank correlation, from −1 to +1. Up to ${figure(Math.min(2 / Math.sqrt(ensemble.members - ensemble.failed), 1), 2)} either way may be chance.`,
    ),
  );
}

/**
 * @param {import('./job.js').Context} context
 * @param {Json} ensemble
 */
export function ensembleCards(context, ensemble) {
  return [
    rangeCard(context, ensemble),
    ensemble.inputs.length > 1 && driversCard(context.scenario, ensemble),
  ];
}
