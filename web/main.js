// Shows the view that the address names. Each gets a signal that aborts when it is left.

import {showCompare} from './compare.js';
import {attempt, fill, h, notice} from './dom.js';
import {showForm} from './form/form.js';
import {showJob} from './job/job.js';
import {showJobs} from './jobs.js';
import {showReference} from './reference.js';
import {showStart} from './start.js';

/** @typedef {(main: HTMLElement, signal: AbortSignal, part: string) => Promise<void>} View */

/** @type {[RegExp, string, View][]} the address, the link that stands for it, and the view */
const VIEWS = [
  [/^(#\/?)?$/, '#/', showStart],
  [/^#\/edit$/, '#/edit', showForm],
  [/^#\/jobs(?:\?(.*))?$/, '#/jobs', showJobs],
  [/^#\/jobs\/(\w+)$/, '#/jobs', showJob],
  [/^#\/compare\/([\w,]+)$/, '#/jobs', showCompare],
  [/^#\/api$/, '#/api', showReference],
];

let leaving = new AbortController();

async function route() {
  leaving.abort();
  const {signal} = (leaving = new AbortController());
  const main = /** @type {HTMLElement} */ (document.querySelector('main'));
  const [pattern, link, show] = VIEWS.find(([each]) => each.test(location.hash)) ?? [];
  for (const each of document.querySelectorAll('nav a')) {
    each.setAttribute('aria-current', each.getAttribute('href') === link ? 'page' : 'false');
  }
  document.querySelectorAll('dialog').forEach((each) => each.close());
  document.querySelector('.toast')?.remove();
  document.title = 'Freshet';
  fill(main, !show && notice('error', 'There is no such page.'));
  main.focus({preventScroll: true});
  scrollTo(0, 0);
  try {
    await show?.(main, signal, pattern?.exec(location.hash)?.[1] ?? '');
  } catch (error) {
    if (!(error instanceof Error) || error.name !== 'Problem') throw error;
    main.prepend(notice('error', error.message, ' ', h('a', {href: '#/jobs'}, 'See the jobs.')));
  }
}

addEventListener('hashchange', () => attempt(route));
attempt(route);
