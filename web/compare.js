// Several jobs laid over each other.

import {get, withQuery} from './api.js';
import {card, fill, h, labelled, notice, select, table} from './dom.js';
import {figure, nameOf, span, unitsOf} from './format.js';
import {hazardBadge} from './job/tables.js';
import {distanceAxis, fieldAxis, levelAxis, timeAxis} from './plot/axes.js';
import {COLOURS, lineStyle} from './plot/colours.js';
import {Plot} from './plot/plot.js';
import {rangeOf} from './plot/samples.js';

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
async function load(id, signal) {
  const [job, summary, envelope] = await Promise.all(
    ['', '/summary', '/envelope'].map((part) => get(`jobs/${id}${part}`, signal)),
  );
  /** @type {Json[]} */
  const stations = [...summary.gauges, ...summary.structures];
  return {job, summary, envelope, stations};
}

/** @param {Json} summary */
function breachText(summary) {
  return (
    summary.structures
      .filter((/** @type {Json} */ each) => each.breach)
      .map(
        (/** @type {Json} */ {breach}) =>
          `${breach.mode}, ${figure(breach.average_width)} ${summary.units.length} ` +
          `in ${span(breach.formation_time)}`,
      )
      .join('; ') || '–'
  );
}

/** @type {import('./main.js').View} */
export async function showCompare(main, signal, ids) {
  const runs = await Promise.all(ids.split(',').map((id) => load(id, signal)));
  document.title = 'Comparison · Freshet';
  const heading = h('div', {class: 'heading'}, h('h1', {}, `${runs.length} jobs compared`));
  if (new Set(runs.map((run) => run.summary.units.system)).size > 1) {
    fill(
      main,
      heading,
      notice(
        'error',
        'Some of these jobs are in metres and some in feet, so they cannot share a plot.',
      ),
    );
    return;
  }
  const units = unitsOf(runs[0].summary.units.system);
  const styles = runs.map((run, k) => ({
    name: `${k + 1}. ${nameOf(run.job).slice(0, 40)}`,
    ...lineStyle(k),
    dashed: k % 2 === 0,
  }));
  const [level, discharge, peaks, arrival] = [
    'Level',
    'Discharge',
    'Highest water',
    'Arrival time',
  ].map((name) => new Plot(name, signal));
  const names = [...new Set(runs.flatMap((run) => run.stations.map((each) => each.name)))];
  const figures = h('div');
  let chosen = '';

  /** @param {string} name */
  async function showStation(name) {
    chosen = name;
    const found = runs.map((run) => run.stations.find((each) => each.name === name));
    const documents = await Promise.all(
      runs.map(
        (run, k) =>
          found[k] &&
          get(withQuery(`jobs/${run.job.id}/hydrographs`, {gauge: name, max_points: 2000}), signal),
      ),
    );
    if (chosen !== name) return;
    const time = timeAxis('Time', rangeOf(documents.map((each) => each?.time.at(-1)))[1]);
    for (const [plot, field] of /** @type {[Plot, string][]} */ ([
      [level, 'level'],
      [discharge, 'discharge'],
    ])) {
      plot.show(
        documents.flatMap((each, k) => {
          const station = each && (each.gauges[0] ?? each.structures[0]);
          return station
            ? [{...styles[k], x: each.time, y: station[field] ?? station.headwater}]
            : [];
        }),
        time,
        fieldAxis(field, units),
      );
    }
    fill(
      figures,
      table(
        `Peaks at ${name}`,
        [
          'Job',
          `At (${units.length})`,
          'Arrival',
          'Peak at',
          `Peak level (${units.length})`,
          `Discharge (${units.discharge})`,
          'Hazard',
        ],
        found.map((each, k) => [
          styles[k].name,
          figure(each?.x),
          span(each?.arrival_time),
          span(each?.peak_time),
          figure(each?.max_level ?? each?.max_headwater, 2),
          figure(each?.max_discharge),
          hazardBadge(each?.hazard),
        ]),
      ),
    );
  }

  fill(
    main,
    heading,
    card(
      'The jobs',
      null,
      table(
        'The jobs',
        ['Job', 'Scheme', 'Cells', 'Breach', 'Warnings'],
        runs.map(({job, summary}, k) => [
          h('a', {href: `#/jobs/${job.id}`}, `${k + 1}. ${nameOf(job)}`),
          summary.scheme,
          summary.cells,
          breachText(summary),
          summary.warnings.length === 0
            ? 'none'
            : summary.warnings.map((/** @type {Json} */ each) =>
                h(
                  'span',
                  {class: 'badge warned', title: each.message},
                  each.code.replaceAll('_', ' '),
                ),
              ),
        ]),
      ),
    ),
    card(
      'Hydrographs',
      labelled(
        'At',
        select(
          names.map((name) => [name, name]),
          names[0],
          showStation,
        ),
      ),
      figures,
      h('div', {class: 'columns'}, level.element, discharge.element),
    ),
    h(
      'div',
      {class: 'columns'},
      card('Highest water', null, peaks.element),
      card('Arrival time', null, arrival.element),
    ),
  );
  const along = (/** @type {string} */ field) =>
    runs.map(({envelope}, k) => ({...styles[k], x: envelope.x, y: envelope[field]}));
  const {x, bed} = runs[0].envelope;
  peaks.show(
    [
      ...along('max_level'),
      {name: 'Bed of 1', x, y: bed, colour: COLOURS.ground, fill: COLOURS.groundFill},
    ],
    distanceAxis(units),
    levelAxis('Elevation', units),
  );
  arrival.show(
    along('arrival_time'),
    distanceAxis(units),
    timeAxis('Arrival', rangeOf(runs.flatMap((run) => run.envelope.arrival_time))[1]),
  );
  if (names.length) await showStation(names[0]);
}
