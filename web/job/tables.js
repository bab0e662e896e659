// What a job's summary says: warnings, the flood table, the breaches and the volume balance.

import {card, facts, h, notice, table} from '../dom.js';
import {items} from '../draft.js';
import {figure, span, unitsOf} from '../format.js';

/** @type {Record<string, string>} after the Australian flood hazard guideline */
const HAZARDS = {
  H1: 'generally safe',
  H2: 'unsafe for small vehicles',
  H3: 'unsafe for vehicles, children and the elderly',
  H4: 'unsafe for everyone',
  H5: 'buildings are damaged',
  H6: 'buildings may fail',
};

/** @param {string | null | undefined} hazard */
export function hazardBadge(hazard) {
  return hazard
    ? h('span', {class: `badge hazard ${hazard}`, title: HAZARDS[hazard]}, hazard)
    : hazard === null
      ? 'dry'
      : '–';
}

/** @param {Json[]} shown the classes in a table */
function hazardKey(shown) {
  return Object.keys(HAZARDS)
    .filter((name) => shown.includes(name))
    .map((name) => `${name}: ${HAZARDS[name]}. `);
}

/** @param {Json} summary */
export function verdict({warnings, volume}) {
  const error = Math.abs(volume.relative_error);
  const balance =
    error < 1e-8
      ? 'The volume balances.'
      : `The volume balances to ${Number((100 * error).toPrecision(2))} %.`;
  return warnings.length
    ? notice(
        'warning',
        h('strong', {}, 'Read these before the numbers'),
        h(
          'ul',
          {},
          items(warnings).map((each) => h('li', {}, each.message)),
        ),
        balance,
      )
    : notice('good', `No warnings. ${balance}`);
}

/**
 * A gauge's value with the error that a grid check has estimated, rounded up.
 * @param {Json} gauge
 * @param {string} key
 * @param {(value: number) => string} text
 * @param {number} step the least that `text` shows
 */
function checked(gauge, key, text, step) {
  const {converged, error} = gauge.grid_check?.[key] ?? {};
  return [
    gauge[key] === null ? 'none' : text(gauge[key]),
    converged === false && h('small', {class: 'doubt'}, 'not converged'),
    error > 0 && h('small', {class: 'line'}, `± ${text(Math.ceil(error / step) * step)}`),
  ];
}

/** @param {Json} summary */
function hasPlains(summary) {
  return items(summary.gauges).some((gauge) => gauge.max_channel_velocity !== undefined);
}

/** @param {Json} summary */
export function plainsTable(summary) {
  const units = unitsOf(summary.units.system);
  const rows = items(summary.gauges).flatMap((gauge) =>
    ['left', 'right']
      .filter((side) => Number.isFinite(gauge[`max_${side}_level`]))
      .map((side) => {
        const wet = gauge[`max_${side}_depth`] > 0;
        const peak = (/** @type {string} */ key, /** @type {number} */ digits) =>
          wet ? figure(gauge[`max_${side}_${key}`], digits) : '–';
        const start = gauge[`${side}_flood_start`];
        return [
          `${gauge.name}, ${side}`,
          hazardBadge(gauge[`${side}_hazard`]),
          start === null ? '–' : span(start),
          peak('level', 2),
          peak('depth', 2),
          peak('velocity', 1),
        ];
      }),
  );
  const heading = (/** @type {string} */ name, unit = '') => [
    name,
    unit && h('small', {}, ` (${unit})`),
  ];
  return (
    rows.length > 0 &&
    card(
      'On the flood plains',
      null,
      table(
        'On the flood plains',
        [
          heading('Place'),
          heading('Hazard'),
          heading('Flooded from'),
          heading('Peak level', units.length),
          heading('Depth', units.length),
          heading('Velocity', units.velocity),
        ],
        rows,
      ),
      h(
        'p',
        {class: 'hint'},
        'Depth is over the plain’s lowest ground. Where there is a levee, these are for the land behind it. Left is the side of the low stations. ',
        hazardKey(
          items(summary.gauges).flatMap((gauge) => [gauge.left_hazard, gauge.right_hazard]),
        ),
      ),
    )
  );
}

/** @param {Json} summary */
export function floodTable(summary) {
  const units = unitsOf(summary.units.system);
  const gauges = items(summary.gauges);
  const some = (/** @type {string} */ key) => gauges.some((gauge) => gauge[key] !== null);
  const flooded = (/** @type {Json} */ gauge) =>
    gauge.flood_level === null
      ? '–'
      : gauge.flood_start === null
        ? 'never'
        : `${span(gauge.flood_start)} to ${gauge.flood_end === null ? 'beyond the end' : span(gauge.flood_end)}`;
  const late = gauges.some(
    (gauge) =>
      gauge.arrival_after_breach !== null && gauge.arrival_after_breach !== gauge.arrival_time,
  );
  /** @type {[string, string, (gauge: Json) => import('../dom.js').Child, boolean?][]} */
  const all = [
    ['Place', '', (gauge) => gauge.name],
    ['Distance', units.length, (gauge) => figure(gauge.x)],
    ['Hazard', '', (gauge) => hazardBadge(gauge.hazard)],
    [
      'Arrival',
      '',
      (gauge) => checked(gauge, 'arrival_time', span, gauge.arrival_time < 60 ? 0.01 : 1),
    ],
    ['After the breach', '', (gauge) => span(gauge.arrival_after_breach), late],
    ['Peak at', '', (gauge) => span(gauge.peak_time)],
    [
      'Peak level',
      units.length,
      (gauge) => checked(gauge, 'max_level', (level) => figure(level, 2), 0.01),
    ],
    ['Depth', units.length, (gauge) => figure(gauge.max_depth, 2)],
    [
      'Added by the breach',
      units.length,
      (gauge) => figure(gauge.incremental_rise, 2),
      some('incremental_rise'),
    ],
    [
      'Discharge',
      units.discharge,
      (gauge) =>
        checked(
          gauge,
          'max_discharge',
          figure,
          10 ** Math.floor(Math.log10(gauge.max_discharge) - 3),
        ),
    ],
    [
      hasPlains(summary) ? 'Channel velocity' : 'Velocity',
      units.velocity,
      (gauge) => figure(gauge.max_channel_velocity ?? gauge.max_velocity, 1),
    ],
    ['Flooded', '', flooded, some('flood_level')],
  ];
  const columns = all.filter((column) => column[3] !== false);
  return card(
    'Flood table',
    null,
    table(
      'Flood table',
      columns.map(([name, unit]) => [name, unit && h('small', {}, ` (${unit})`)]),
      gauges.map((gauge) => columns.map(([, , cell]) => cell(gauge))),
    ),
    h(
      'p',
      {class: 'hint'},
      'Times count from the start of the run. Depth is that of the deepest point of the section, and hazard that of its worst part. ',
      hasPlains(summary) && 'That is often the channel. ',
      summary.grid_check &&
        `± is the numerical error alone, from runs on ${summary.grid_check.cells.join(', ')} cells. `,
      hazardKey(gauges.map((gauge) => gauge.hazard)),
    ),
  );
}

/** @param {Json} summary */
export function structureCards(summary) {
  const units = unitsOf(summary.units.system);
  const length = (/** @type {number} */ value) => `${figure(value)} ${units.length}`;
  return items(summary.structures).map((structure) => {
    const {breach, froehlich_peak: peak} = structure;
    const source = (/** @type {string} */ key) =>
      items(breach.estimated).includes(key) ? ` (${breach.estimate})` : '';
    /** @type {[string, string][]} */
    const sizes = breach
      ? [
          ['Failure', breach.mode],
          ['Bottom width', length(breach.width) + source('width')],
          ['Average and top width', `${length(breach.average_width)}, ${length(breach.top_width)}`],
          ['Side slope', `${figure(breach.side_slope)} across to 1 up${source('side_slope')}`],
          ['Bottom elevation', `${figure(breach.bottom, 2)} ${units.length}`],
          ['Formation time', span(breach.formation_time) + source('formation_time')],
          ['Water above the bottom', `${figure(breach.water_volume)} ${units.volume}`],
        ]
      : [];
    return card(
      breach ? `The breach of ${structure.name}` : structure.name,
      null,
      breach && h('p', {}, breach.reason),
      facts([
        ...sizes,
        ['Highest headwater', `${figure(structure.max_headwater, 2)} ${units.length}`],
        [
          'Peak outflow',
          `${figure(structure.max_discharge)} ${units.discharge} at ${span(structure.peak_time)}`,
        ],
      ]),
      peak &&
        h(
          'p',
          {class: 'hint'},
          `Past failures of this size had peaks of ${figure(peak.low)} to ${figure(peak.high)} ` +
            `${units.discharge} (Froehlich 1995, 95 % range).`,
        ),
    );
  });
}

/**
 * @param {Json} summary
 * @param {Json} scenario
 */
export function runCard(summary, scenario) {
  const units = unitsOf(summary.units.system);
  const volume = (/** @type {string} */ key) => `${figure(summary.volume[key])} ${units.volume}`;
  const {sections, manning} = scenario.channel;
  const own = items(sections).some((each) => each.manning !== undefined);
  return card(
    'Volume balance and the run',
    null,
    facts([
      ['At the start', volume('initial')],
      ['Flowed in', volume('inflow')],
      ['Flowed out', volume('outflow')],
      ['At the end', volume('final')],
      ['Not accounted for', `${(100 * Math.abs(summary.volume.relative_error)).toFixed(6)} %`],
      [
        'River',
        `${sections.length} sections over ${figure(sections.at(-1).x - sections[0].x)} ${units.length}`,
      ],
      ['Roughness', own ? 'by section' : `n = ${manning}`],
      ['Simulated', span(scenario.duration)],
      [
        'Scheme',
        `${summary.scheme}, ${figure(summary.cells)} cells, ${figure(summary.steps)} steps`,
      ],
      ['Computed in', span(summary.compute_seconds)],
      ['Freshet’s version', summary.version ?? 'not recorded'],
    ]),
  );
}
