// A dam-break scenario from a few numbers.

import {submit} from './api.js';
import {attempt, button, card, fill, h, select} from './dom.js';
import {edit, keep, recall} from './draft.js';
import {figure, typedNumber, unitsOf} from './format.js';

/** The key, the label, the unit or its quantity, a value in each system, and the greatest. */
/** @type {[string, string, string, string, string, number][]} */
const FIELDS = [
  ['height', 'Dam height', 'length', '15', '50', 1200],
  ['storage', 'Storage at the crest', 'volume', '2 000 000', '1600', 1e12],
  ['width', 'Width of the valley floor', 'length', '120', '400', 1e5],
  ['slope', 'Slope of the valley', '%', '0.5', '0.5', 50],
  ['manning', 'Roughness (Manning’s n)', '', '0.05', '0.05', 1],
  ['length', 'Length to model', 'length', '10 000', '33 000', 5e6],
];

const tidy = (/** @type {number} */ value) => Number(value.toPrecision(7));

/**
 * Long enough for the peak to pass the end: its size by Froehlich (1995), its speed by Manning.
 * @param {Record<string, number>} given
 * @param {string} units
 */
function durationOf({height, storage, width, slope, manning, length}, units) {
  const [metre, volume] = units === 'us' ? [0.3048, storage * 1233.48] : [1, storage];
  const peak = 0.607 * volume ** 0.295 * (height * metre) ** 1.24;
  const speed = (peak / (width * metre)) ** 0.4 * (Math.sqrt(slope / 100) / manning) ** 0.6;
  // A small volume spreads thin and slows down.
  const thin =
    ((volume / (width * length * metre ** 2) / 2) ** (2 / 3) * Math.sqrt(slope / 100)) / manning;
  const seconds = (1.5 * length * metre) / Math.min(speed, thin) + (2 * volume) / peak;
  return 1800 * Math.ceil(Math.min(seconds, 30 * 86400) / 1800);
}

/**
 * @param {Record<string, number>} given
 * @param {string} units
 */
function scenarioOf(given, units) {
  const {height, storage, width, slope, manning, length} = given;
  const toe = Math.ceil((length * slope) / 100);
  const valley = {shape: 'trapezoidal', width, side_slope: 3};
  const symbol = unitsOf(units).length;
  return {
    name: `A ${figure(height)} ${symbol} dam fails`,
    units,
    channel: {
      manning,
      sections: [
        {x: 0, bed: toe, ...valley},
        {x: length, bed: tidy(toe - (length * slope) / 100), ...valley},
      ],
    },
    structures: [
      {
        type: 'dam',
        name: 'Dam',
        x: 0,
        crest: tidy(toe + height),
        level: tidy(toe + height),
        storage: Array.from({length: 13}, (_, k) => [
          tidy(toe + (height * k) / 10),
          tidy((storage * k * k) / 100),
        ]),
        breach: {mode: 'overtopping', estimate: 'froehlich-2008'},
      },
    ],
    downstream: {type: 'normal_depth', slope: tidy(slope / 100)},
    duration: durationOf(given, units),
    output: {
      gauges: [0.1, 0.25, 0.5, 0.9].map((share) => ({
        name: `${figure(share * length)} ${symbol} below`,
        x: tidy(share * length),
      })),
    },
  };
}

export function quickCard() {
  /** @type {Record<string, string>} */
  const typed = recall('quick') ?? {units: 'si'};
  const fields = h('div', {class: 'fields'});

  function render() {
    fill(
      fields,
      FIELDS.map(([key, label, unit, si, us]) => {
        const input = h('input', {
          id: `quick-${key}`,
          inputmode: 'decimal',
          'aria-describedby': `quick-${key}-fault`,
          value: typed[key] ?? (typed.units === 'us' ? us : si),
        });
        input.addEventListener('input', () =>
          keep('quick', Object.assign(typed, {[key]: input.value})),
        );
        return h(
          'div',
          {class: 'field'},
          h('label', {for: input.id}, label),
          h(
            'div',
            {class: 'control'},
            input,
            h('span', {class: 'unit'}, unitsOf(typed.units)[unit] ?? unit),
          ),
          h('p', {class: 'fault', id: `quick-${key}-fault`}),
        );
      }),
    );
  }

  /** @param {(scenario: Json) => unknown} action taken if every number is sound */
  function withScenario(action) {
    /** @type {Record<string, number>} */
    const given = {};
    const inputs = [...fields.querySelectorAll('input')];
    const faulty = inputs.filter((input, k) => {
      const [key, , , , , most] = FIELDS[k];
      const value = typedNumber(input.value);
      const sound = typeof value === 'number' && value > 0 && value <= most;
      given[key] = Number(value);
      input.setAttribute('aria-invalid', String(!sound));
      fill(
        fields.querySelectorAll('.fault')[k],
        !sound &&
          `Give a number above 0 and up to ${figure(most)}, with no comma between thousands.`,
      );
      return !sound;
    });
    return faulty.length ? faulty[0].focus() : action(scenarioOf(given, typed.units));
  }

  render();
  return card(
    'Your dam, from a few numbers',
    select(
      [
        ['si', 'Metres'],
        ['us', 'Feet'],
      ],
      typed.units,
      (units) => {
        keep('quick', Object.assign(typed, {units}));
        render();
      },
      {'aria-label': 'Units'},
    ),
    h(
      'form',
      {
        onsubmit: (/** @type {Event} */ event) => {
          event.preventDefault();
          attempt(() => withScenario(submit));
        },
      },
      fields,
      h(
        'p',
        {class: 'hint'},
        'A first look: an embankment, full to its crest, is overtopped above a dry ' +
          'and even valley with sides of 1 in 3. The breach follows Froehlich (2008).',
      ),
      h(
        'div',
        {class: 'actions'},
        h('button', {class: 'primary'}, 'Break the dam'),
        button('Open in the form', () => withScenario(edit)),
      ),
    ),
  );
}
