// What the scenario is called, what it reports, and how it is computed.

import {card, h} from '../dom.js';
import {draft, isObject, items} from '../draft.js';
import {span} from '../format.js';
import {bedLine} from '../plot/river.js';
import {
  changed,
  choice,
  flag,
  folded,
  group,
  list,
  number,
  numbers,
  reshape,
  text,
} from './fields.js';
import {freshName} from './structures.js';

/** Labels are typed as "key:value", one to a line. */
function labelsField() {
  const labels = draft.get('/labels');
  const area = h(
    'textarea',
    {
      id: '/labels',
      rows: 2,
      'data-advice': 'Write each label as key:value.',
      oninput: () => {
        const pairs = area.value
          .split('\n')
          .filter((line) => line.trim())
          .map((line) => /^\s*(.+?)\s*:\s*(.*)$/.exec(line)?.slice(1));
        draft.set(
          '/labels',
          pairs.every(Boolean) ? Object.fromEntries(/** @type {string[][]} */ (pairs)) : area.value,
        );
        changed(false);
      },
    },
    isObject(labels)
      ? Object.entries(labels)
          .map((pair) => pair.join(':'))
          .join('\n')
      : labels,
  );
  return h(
    'div',
    {class: 'field wide', 'data-pointer': '/labels'},
    h('label', {for: area.id}, 'Labels'),
    area,
    h('p', {class: 'fault'}),
    h('p', {class: 'hint'}, 'A line for each key:value. Lists and dashboards find jobs by them.'),
  );
}

export function aboutCard() {
  const words = () =>
    draft.get('/duration') > 0
      ? `That is ${span(draft.get('/duration'))}.`
      : 'Seconds, or like “4 h”.';
  const echo = h('span', {}, words());
  const duration = number('/duration', 'Time to simulate', 'time', {more: echo});
  duration.addEventListener('input', () => (echo.textContent = words()));
  return card(
    'Scenario',
    null,
    group(
      '',
      '',
      text('/name', 'Name', {wide: true}),
      duration,
      choice(
        '/units',
        'Units',
        {si: 'Metres', us: 'Feet'},
        {chosen: String(draft.get('/units') ?? 'si'), hint: 'Numbers are not converted.'},
      ),
      folded(
        '',
        'Labels and start time',
        labelsField(),
        text('/start_time', 'Time of second 0', {
          wide: true,
          hint: 'Like 2030-05-31T14:00:00+02:00.',
        }),
      ),
    ),
  );
}

export function gaugesCard() {
  const fresh = () => {
    const bed = bedLine(draft.scenario);
    const last = items(draft.get('/output/gauges')).at(-1)?.x ?? bed[0]?.[0];
    return {
      name: freshName('/output/gauges', 'Gauge'),
      x: Math.floor((last + bed[bed.length - 1]?.[0]) / 2) || 0,
    };
  };
  return card(
    'Gauges',
    null,
    h(
      'p',
      {class: 'hint'},
      'The places of the flood table. With none, five are spread along the river.',
    ),
    list(
      '/output/gauges',
      'gauge',
      (at) => [
        text(`${at}/name`, 'Name'),
        number(`${at}/x`, 'Distance along the river', 'length'),
        number(`${at}/flood_level`, 'Floods above', 'length'),
      ],
      fresh,
    ),
  );
}

/**
 * @param {string} key
 * @param {Json} option as /v1/schemes describes it
 */
function optionField(key, option) {
  const label =
    key === 'cfl' ? 'Courant number' : key[0].toUpperCase() + key.slice(1).replace('_', ' ');
  const hint = key === 'cfl' ? '' : option.description;
  return option.choices
    ? choice(
        `/scheme/${key}`,
        label,
        {
          '': `default (${option.default})`,
          ...Object.fromEntries(items(option.choices).map((each) => [each, each])),
        },
        {hint},
      )
    : number(`/scheme/${key}`, label, key === 'time_step' ? 'time' : '', {hint});
}

/** @param {Json[]} schemes */
export function computingCard(schemes) {
  if (typeof draft.get('/scheme') === 'string') draft.set('/scheme', {name: draft.get('/scheme')});
  const name = String(draft.get('/scheme/name') ?? 'auto');
  const scheme = schemes.find((each) => each.name === name);
  const names = Object.fromEntries(
    schemes.map((each) => [
      each.name,
      each.for_comparison ? `${each.name} (for comparison)` : each.name,
    ]),
  );
  return card(
    'Computing',
    null,
    group(
      '/scheme',
      '',
      choice(
        '/scheme/name',
        'Scheme',
        {auto: 'Chosen to suit', ...names},
        {
          chosen: name,
          wide: true,
          hint: scheme?.description,
          choose: (value) => reshape('/scheme', {name: value}),
        },
      ),
      folded(
        '/scheme',
        'Grid, output and options',
        group(
          '/grid',
          '',
          number('/grid/cells', 'Number of cells', ''),
          number('/grid/spacing', 'Or length of a cell', 'length'),
          Object.entries(scheme?.options ?? {cfl: {}}).map(([key, option]) =>
            optionField(key, option),
          ),
        ),
        group(
          '/output',
          '',
          number('/output/hydrograph_interval', 'A hydrograph sample every', 'time'),
          number('/output/profile_interval', 'A profile every', 'time'),
          numbers('/output/profile_times', 'Or profiles at', 'time'),
          number('/output/arrival_rise', 'Rise that counts as arrival', 'length'),
          number('/gravity', 'Gravity', 'acceleration'),
          flag(
            '/output/incremental_rise',
            'Also run with the dams intact, and report the difference',
          ),
        ),
      ),
    ),
  );
}
