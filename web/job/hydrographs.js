// Level and discharge through time, at the gauges and the structures.

import {get, withQuery} from '../api.js';
import {card, fill, h, labelled, select} from '../dom.js';
import {items} from '../draft.js';
import {fieldAxis, timeAxis} from '../plot/axes.js';
import {bandOf} from '../plot/band.js';
import {lineStyle} from '../plot/colours.js';
import {Plot} from '../plot/plot.js';

/** More lines than this cannot be told apart, so one place is shown at a time. */
const MOST_LINES = 12;

/** @param {import('./job.js').Context} context */
export function hydrographs({id, scenario, units, signal}) {
  const [height, flow] = [new Plot('Level', signal), new Plot('Discharge', signal)];
  const tools = h('span', {class: 'tools'});
  const plainsHint = h('span');
  const time = {...timeAxis('Time', scenario.duration), range: [0, scenario.duration]};
  /** @type {Json} */
  let data;
  /** @type {string | undefined} */
  let place;
  let field = 'level';
  /** @type {Json} the ensemble's hydrographs */
  let ranges;

  function draw() {
    const stations = [...items(data.structures), ...items(data.gauges)];
    /** @type {(values: (station: Json) => Json) => import('../plot/plot.js').Series[]} */
    const lines = (values) =>
      stations
        .map((station, k) => ({
          name: station.name,
          x: data.time,
          y: values(station),
          ...lineStyle(k),
        }))
        .filter((line) => line.y);
    const bands = (/** @type {string} */ key) =>
      stations.flatMap((station, k) => {
        const own = items(ranges?.[station.level ? 'gauges' : 'structures']).find(
          (each) => each.name === station.name,
        );
        const band =
          own?.[key === 'depth' ? 'level' : key] ?? (key === 'level' ? own?.headwater : undefined);
        const bed = key === 'depth' ? station.level?.[0] - station.depth?.[0] : 0;
        return bandOf(ranges?.time, band, lineStyle(k).colour, stations.length === 1, bed);
      });
    const tail =
      place && field === 'level'
        ? lines((station) => station.tailwater).map((line) => ({
            ...line,
            name: 'Below it',
            dashed: true,
          }))
        : [];
    // The plains' lines would crowd a plot of all places.
    const parts = ['channel', 'left', 'right'].flatMap((part, k) => {
      const y = stations.length === 1 && stations[0][`${part}_${field}`];
      const name = part === 'channel' ? 'In the channel' : `On the ${part} plain`;
      return y && y[0] !== null ? [{name, x: data.time, y, ...lineStyle(k + 1)}] : [];
    });
    const whole = lines((station) => station[field] ?? (field === 'level' && station.headwater));
    if (parts.length) whole[0].name = field === 'level' ? 'In the channel' : 'Mean of the section';
    plainsHint.textContent = !stations.some((station) => station.channel_velocity)
      ? ''
      : stations.length > 1
        ? ' Choose one gauge to see its flood plains.'
        : field === 'level' && parts.length
          ? ' While a plain is dry, its line lies at its lowest ground.'
          : '';
    height.show([...whole, ...tail, ...parts, ...bands(field)], time, fieldAxis(field, units));
    flow.show(
      [...lines((station) => station.discharge), ...bands('discharge')],
      time,
      fieldAxis('discharge', units),
    );
  }

  async function makeTools() {
    const empty = await get(`jobs/${id}/hydrographs?from=1&to=0`, signal);
    const names = [
      ...new Set([...items(empty.structures), ...items(empty.gauges)].map((each) => each.name)),
    ];
    /** @type {[string, string][]} */
    const choices = names.map((name) => [name, name]);
    if (names.length <= MOST_LINES) choices.unshift(['', 'All places']);
    place = choices[0][0];
    fill(
      tools,
      labelled(
        'At',
        select(choices, place, (name) => {
          place = name;
          return update();
        }),
      ),
      labelled(
        'Show',
        select(
          [
            ['level', 'Level'],
            ['depth', 'Depth'],
            ['velocity', 'Velocity'],
          ],
          field,
          (value) => {
            field = value;
            draw();
          },
        ),
      ),
    );
  }

  /** @param {Json} [ensemble] */
  async function update(ensemble) {
    ranges ??= ensemble?.hydrographs;
    if (place === undefined) await makeTools();
    const asked = place;
    const answer = await get(
      withQuery(`jobs/${id}/hydrographs`, {gauge: asked, max_points: 3000}),
      signal,
    );
    if (asked !== place) return;
    data = answer;
    draw();
  }

  return {
    update,
    element: card(
      'Hydrographs',
      tools,
      h('div', {class: 'columns'}, height.element, flow.element),
      h(
        'p',
        {class: 'hint screen'},
        'Point at a plot to read it, and drag across it to zoom. A structure’s level is that just above it.',
        plainsHint,
        scenario.ensemble &&
          ' Lines are the scenario as given, and bands hold 90 % of the members.',
      ),
    ),
  };
}
