// The ways to begin.

import {get, submit} from './api.js';
import {button, card, fill, h} from './dom.js';
import {edit, recall} from './draft.js';
import {importRiver} from './form/import.js';
import {moment, nameOf} from './format.js';
import {editCopy, statusBadge} from './jobs.js';
import {quickCard} from './quick.js';

/** @param {Json} example */
function exampleRow({name, scenario}) {
  const [title, rest] = name.split(': ');
  return h(
    'li',
    {},
    h(
      'div',
      {},
      h('strong', {}, title),
      rest && h('small', {}, rest[0].toUpperCase() + rest.slice(1)),
    ),
    button('Open', () => edit(scenario), {'aria-label': `Open ${title}`}),
    button('Run', () => submit(scenario), {'aria-label': `Run ${title}`, class: 'accent'}),
  );
}

/** @param {Json} job */
function jobRow(job) {
  return h(
    'li',
    {},
    h(
      'div',
      {},
      h('a', {href: `#/jobs/${job.id}`}, nameOf(job)),
      h('small', {}, moment(job.created_at)),
    ),
    statusBadge(job),
    button('Edit a copy', () => editCopy(job)),
  );
}

/** @type {import('./main.js').View} */
export async function showStart(main, signal) {
  const [{examples}, {jobs}] = await Promise.all([
    get('examples', signal),
    get('jobs?limit=4', signal),
  ]);
  const breaches = (/** @type {Json} */ each) => Number(JSON.stringify(each).includes('"breach"'));
  examples.sort(
    (/** @type {Json} */ a, /** @type {Json} */ b) =>
      breaches(b) - breaches(a) ||
      Number(b.id.startsWith('sunny')) - Number(a.id.startsWith('sunny')),
  );
  const kept = recall('draft');
  fill(
    main,
    h(
      'div',
      {class: 'heading'},
      h(
        'div',
        {},
        h('h1', {}, 'From a dam to a flood table'),
        h(
          'p',
          {},
          'When the water comes, how high it stands and how fast it runs, at each place downstream.',
        ),
      ),
      kept && h('a', {class: 'button', href: '#/edit'}, 'Go on with your scenario'),
    ),
    h(
      'div',
      {class: 'columns'},
      h(
        'div',
        {},
        quickCard(),
        card(
          'Your river, from a file',
          null,
          h(
            'p',
            {},
            'A HEC-RAS geometry, a Mascaret file, a table of surveyed points, or a saved scenario.',
          ),
          h(
            'div',
            {class: 'actions'},
            button('Upload or paste…', () => importRiver(false)),
          ),
        ),
        jobs.length > 0 &&
          card(
            'Earlier jobs',
            h('a', {href: '#/jobs'}, 'All jobs'),
            h('ul', {class: 'rows'}, jobs.map(jobRow)),
          ),
      ),
      h('div', {}, card('Examples', null, h('ul', {class: 'rows'}, examples.map(exampleRow)))),
    ),
  );
}
