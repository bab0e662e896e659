// One job: its progress, and its results as they come. Printed, it is the report.

import {Problem, get, post, request} from '../api.js';
import {button, card, dialog, fill, h, notice, pause, save} from '../dom.js';
import {moment, nameOf, span, unitsOf} from '../format.js';
import {editCopy, isActive, labelLinks, statusBadge} from '../jobs.js';
import {distanceAxis, timeAxis} from '../plot/axes.js';
import {bandOf} from '../plot/band.js';
import {lineStyle} from '../plot/colours.js';
import {Plot} from '../plot/plot.js';
import {marksOf} from '../plot/river.js';
import {rangeOf} from '../plot/samples.js';
import {ensembleCards} from './ensemble.js';
import {hydrographs} from './hydrographs.js';
import {Surface} from './surface.js';
import {floodTable, plainsTable, runCard, structureCards, verdict} from './tables.js';

/** @typedef {{id: string, scenario: Json, units: import('../format.js').Units, signal: AbortSignal}} Context */

/** @param {Json} job */
function showDownloads(job) {
  /** @type {(name: string, ending: string) => HTMLElement} */
  const link = (name, ending) =>
    button(
      ending.toUpperCase(),
      async () => {
        const response = await request(
          `jobs/${job.id}/${name}${ending === 'csv' ? '?format=csv' : ''}`,
        );
        save(
          await response.blob(),
          nameOf(job),
          `-${name}${response.headers.get('Freshet-Job-Status') === 'succeeded' || name === 'scenario' ? '' : '-incomplete'}.${ending}`,
        );
      },
      {'aria-label': `${name} as ${ending.toUpperCase()}`},
    );
  const whole = job.status === 'succeeded';
  const documents = [
    ['summary', 'Flood table and summary', whole],
    ['ensemble', 'Ensemble', whole && job.links.ensemble],
    ['hydrographs', 'Hydrographs', true],
    ['envelope', 'Peaks along the river', whole],
    ['profiles', 'Water surfaces', true],
    ['scenario', 'Scenario', true],
  ];
  dialog(
    'Download',
    h(
      'ul',
      {class: 'rows'},
      documents
        .filter((each) => each[2])
        .map(([name, title]) =>
          h(
            'li',
            {},
            h('div', {}, String(title)),
            name !== 'scenario' && link(String(name), 'csv'),
            link(String(name), 'json'),
          ),
        ),
    ),
  );
}

function showAddress() {
  const address = h('input', {
    value: location.href,
    readonly: true,
    'aria-label': 'The address of this job',
  });
  dialog(
    'Share',
    h('div', {class: 'field'}, address),
    h('p', {class: 'hint'}, 'Anyone who can reach this daemon can open the address.'),
  );
  address.focus();
  address.select();
}

/** @param {Context} context */
function progressBar({id, scenario}) {
  const [bar, words] = [h('progress', {max: 1, 'aria-label': 'Progress'}), h('span')];
  /** @type {{time: number, progress: number}[]} */
  const seen = [];
  return {
    element: h(
      'div',
      {class: 'card progress'},
      bar,
      words,
      button('Cancel', () => post(`jobs/${id}/cancel`)),
    ),
    /** @param {Json} job */
    show(job) {
      const now = {time: performance.now() / 1000, progress: job.progress};
      if (job.status === 'running') seen.push(now);
      const [old] = seen.slice(-20);
      const left =
        old &&
        now.progress > old.progress &&
        ((1 - now.progress) * (now.time - old.time)) / (now.progress - old.progress);
      const done =
        job.runs > 1
          ? `${Math.floor(100 * job.progress)} % of ${job.runs} runs`
          : `${span(Math.floor(job.simulated_time))} of ${span(scenario.duration)} simulated`;
      bar.value = job.progress;
      words.textContent =
        job.status === 'queued'
          ? 'Waiting for a free worker'
          : `${done}${left ? `, about ${span(Math.ceil(left))} left` : ''}`;
    },
  };
}

/**
 * @param {Context} context
 * @param {Json} envelope
 * @param {Json} ranges the ensemble's, if there is one
 */
function arrivalCard({scenario, units, signal}, envelope, ranges) {
  const plot = new Plot('Arrival time', signal);
  const {x, arrival_time: arrival, peak_time: peak} = envelope;
  // A pool behind a dam is at its peak from the start, and no flood arrives there.
  const peaks = peak.map((/** @type {number} */ time, /** @type {number} */ i) =>
    arrival[i] === null ? null : time,
  );
  return {
    element: card('Arrival along the river', null, plot.element),
    draw: () =>
      plot.show(
        [
          {name: 'Arrival', x, y: arrival, ...lineStyle(0)},
          {name: 'Peak', x, y: peaks, ...lineStyle(1), dashed: true},
          ...bandOf(ranges?.x, ranges?.arrival_time, lineStyle(0).colour, true),
        ],
        distanceAxis(units),
        {...timeAxis('Time', rangeOf(peaks)[1]), range: [0, 0]},
        marksOf(scenario, false),
      ),
  };
}

/**
 * Gives the job when it ends, or after a moment. A daemon that is restarting is waited for.
 * @param {Context} context
 * @param {HTMLElement} trouble
 * @returns {Promise<Json>}
 */
async function nextNews({id, signal}, trouble) {
  for (;;) {
    try {
      const job = await get(`jobs/${id}?wait=0.4`, signal);
      fill(trouble);
      return job;
    } catch (error) {
      if (!(error instanceof Problem) || (error.body.status > 0 && error.body.status < 500))
        throw error;
      fill(trouble, notice('warning', 'The daemon cannot be reached. Trying again…'));
      await pause(1000);
    }
  }
}

/** @type {import('../main.js').View} */
export async function showJob(main, signal, id) {
  let job = await get(`jobs/${id}?wait=0.25`, signal);
  const scenario = await get(`jobs/${id}/scenario`, signal);
  const context = {id, scenario, units: unitsOf(scenario.units), signal};
  const [surface, graphs, progress] = [
    new Surface(context),
    hydrographs(context),
    progressBar(context),
  ];
  const [about, state, trouble, details] = [
    h('p'),
    h('div'),
    h('div'),
    h('div', {class: 'columns'}),
  ];
  const pair = h('div', {class: 'columns'}, surface.acrossCard);
  const describe = () =>
    fill(
      about,
      statusBadge(job),
      ` Submitted ${moment(job.created_at)} `,
      labelLinks(job),
      h('span', {class: 'paper'}, ` Job ${id}`),
    );
  document.title = `${nameOf(job)} · Freshet`;
  fill(
    main,
    h(
      'div',
      {class: 'heading'},
      h('div', {}, h('h1', {}, nameOf(job)), about),
      h(
        'div',
        {class: 'actions'},
        button('Edit a copy', () => editCopy(job)),
        button('Download', () => showDownloads(job)),
        button('Share', showAddress),
        button('Print', () => print()),
      ),
    ),
    trouble,
    state,
    surface.alongCard,
    graphs.element,
    pair,
    details,
  );

  if (isActive(job)) fill(state, progress.element);
  while (isActive(job)) {
    describe();
    progress.show(job);
    // A plot that cannot be had now will be asked for again.
    await Promise.all([surface.update(job.simulated_time), graphs.update()]).catch((error) => {
      if (!(error instanceof Problem)) throw error;
    });
    job = await nextNews(context, trouble);
  }
  describe();
  if (job.status !== 'succeeded') {
    fill(
      state,
      notice(
        job.error ? 'error' : 'warning',
        h('strong', {}, job.error ? 'The run failed. ' : 'The run was cancelled. '),
        job.error?.message,
        job.simulated_time < scenario.duration
          ? ` The plots end after ${span(job.simulated_time)} of ${span(scenario.duration)}, and may miss the peak.`
          : ' The plots are of the scenario as given.',
      ),
    );
    await Promise.all([surface.update(job.simulated_time), graphs.update()]);
    return;
  }
  const [summary, envelope, ensemble] = await Promise.all([
    get(`jobs/${id}/summary`, signal),
    get(`jobs/${id}/envelope`, signal),
    job.links.ensemble && get(`jobs/${id}/ensemble?max_rows=0`, signal),
  ]);
  const arrival = arrivalCard(context, envelope, ensemble?.envelope);
  surface.ranges = ensemble?.envelope;
  fill(
    state,
    verdict(summary),
    floodTable(summary),
    plainsTable(summary),
    ensemble && ensembleCards(context, ensemble),
  );
  fill(details, structureCards(summary), runCard(summary, scenario));
  pair.append(arrival.element);
  arrival.draw();
  await Promise.all([surface.update(scenario.duration, envelope), graphs.update(ensemble)]);
}
