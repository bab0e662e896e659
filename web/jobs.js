// The list of jobs.

import {get, request, withQuery} from './api.js';
import {attempt, button, card, fill, h, labelled, notice, pause, select, table} from './dom.js';
import {edit} from './draft.js';
import {moment, nameOf} from './format.js';

const STATUSES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'];

/** @param {Json} job */
export function isActive(job) {
  return job.status === 'queued' || job.status === 'running';
}

/** @param {Json} job */
export function statusBadge(job) {
  return h(
    'span',
    {class: `badge ${job.status}`},
    job.status === 'running' ? `running ${Math.floor(100 * job.progress)} %` : job.status,
  );
}

/** @param {Json} job */
export function labelLinks(job) {
  return Object.entries(job.labels).map(([key, value]) =>
    h(
      'a',
      {class: 'badge', href: withQuery('#/jobs', {label: `${key}:${value}`})},
      `${key}:${value}`,
    ),
  );
}

/** @param {Json} job */
export async function editCopy(job) {
  edit(await get(`jobs/${job.id}/scenario`));
}

/** The jobs that are ticked, which stay so from page to page. */
const ticked = new Set();

/** @type {import('./main.js').View} */
export async function showJobs(main, signal, query) {
  const filter = Object.fromEntries(new URLSearchParams(query));
  const go = (/** @type {object} */ change) => {
    location.hash = withQuery('#/jobs', {...filter, cursor: '', ...change});
  };
  const compare = button(
    '',
    () => {
      location.hash = `#/compare/${[...ticked].join(',')}`;
      ticked.clear();
    },
    {class: 'primary'},
  );
  const count = () => {
    compare.disabled = ticked.size < 2;
    compare.textContent = ticked.size < 2 ? 'Tick two to compare' : `Compare ${ticked.size} jobs`;
  };
  const label = h('input', {
    value: filter.label,
    placeholder: 'key:value',
    size: 14,
    onchange: () => go({label: label.value.trim()}),
  });
  const list = h('div', {class: 'jobs'});
  let shown = '';

  /** @param {Json} job */
  const row = (job) => [
    h(
      'div',
      {class: 'inline'},
      h('input', {
        type: 'checkbox',
        id: `tick-${job.id}`,
        'aria-label': `Compare ${nameOf(job)}`,
        checked: ticked.has(job.id),
        disabled: job.status !== 'succeeded',
        onchange: () => {
          if (!ticked.delete(job.id)) ticked.add(job.id);
          count();
        },
      }),
      h('a', {href: `#/jobs/${job.id}`, id: `open-${job.id}`}, nameOf(job)),
    ),
    statusBadge(job),
    moment(job.created_at),
    labelLinks(job),
    [
      button('Edit a copy', () => editCopy(job), {id: `copy-${job.id}`}),
      button(
        'Delete',
        async () => {
          if (!confirm(`Delete “${nameOf(job)}” and its results for good?`)) return;
          await request(`jobs/${job.id}`, {method: 'DELETE'});
          ticked.delete(job.id);
          count();
          await refresh();
        },
        {id: `delete-${job.id}`},
      ),
    ],
  ];

  async function refresh() {
    const {status, label: wanted, cursor} = filter;
    const page = await get(withQuery('jobs', {status, label: wanted, cursor, limit: 50}), signal);
    if (JSON.stringify(page) !== shown) {
      const focused = document.activeElement?.id;
      shown = JSON.stringify(page);
      fill(
        list,
        page.jobs.length
          ? table('Jobs', ['Name', 'Status', 'Submitted', 'Labels', 'Actions'], page.jobs.map(row))
          : notice('plain', 'There are no such jobs. ', h('a', {href: '#/'}, 'Start one.')),
        h(
          'div',
          {class: 'actions'},
          cursor && button('Newest', () => go({})),
          page.next && button('Older', () => go({cursor: page.next})),
        ),
      );
      if (focused) document.getElementById(focused)?.focus();
    }
    return page.jobs.some(isActive);
  }

  count();
  document.title = 'Jobs · Freshet';
  fill(
    main,
    h('div', {class: 'heading'}, h('h1', {}, 'Jobs'), compare),
    card(
      'Newest first',
      [
        labelled(
          'Status',
          select(
            [
              ['', 'any'],
              ...STATUSES.map((each) => /** @type {[string, string]} */ ([each, each])),
            ],
            filter.status ?? '',
            (status) => go({status}),
          ),
        ),
        labelled('Label', label),
      ],
      list,
    ),
  );
  let active = await refresh();
  while (!signal.aborted) {
    await pause(active ? 1000 : 5000);
    await attempt(async () => (active = await refresh()));
  }
}
