// The scenario's form. The server checks the draft as it is typed.

import {Problem, get, post, submit} from '../api.js';
import {attempt, button, fill, h} from '../dom.js';
import {draft, edit, recall} from '../draft.js';
import {channelCard, sectionChoices, shown} from './channel.js';
import {goTo, showVerdict} from './faults.js';
import {flowCard} from './flow.js';
import {saveDraft, showJson} from './json.js';
import {preview} from './preview.js';
import {aboutCard, computingCard, gaugesCard} from './run.js';
import {structuresCard, suggestFlanks} from './structures.js';
import {uncertaintyCard} from './uncertainty.js';

const TYPING_PAUSE = 350;

/** @type {import('../main.js').View} */
export async function showForm(main, signal) {
  const {schemes} = await get('schemes', signal);
  const [form, status] = [h('div', {class: 'form'}), h('div', {class: 'status'})];
  const drawing = preview(signal);
  /** @type {import('./faults.js').Verdict} */
  let verdict = {faults: [], warnings: []};
  let [timer, checking] = [0, new AbortController()];

  /** Builds the fields anew, with the focus and the folds as they were. */
  function render() {
    const focused = document.activeElement?.id;
    const open = [...form.querySelectorAll('details[open]')].map((each) => each.id);
    const {scrollTop} = document.getElementById('section') ?? {};
    fill(
      form,
      aboutCard(),
      channelCard(),
      structuresCard(),
      flowCard(),
      gaugesCard(),
      uncertaintyCard(),
      computingCard(schemes),
    );
    open.forEach((id) => document.getElementById(id)?.setAttribute('open', ''));
    if (scrollTop) document.getElementById('section')?.scrollTo(0, scrollTop);
    if (focused) document.getElementById(focused)?.focus({preventScroll: true});
    showVerdict(form, status, verdict);
  }

  async function check() {
    clearTimeout(timer);
    checking.abort();
    checking = new AbortController();
    try {
      const {scenario, warnings} = await post(
        'check',
        JSON.stringify(draft.scenario),
        checking.signal,
      );
      verdict = {faults: [], warnings, filled: scenario};
    } catch (error) {
      if (!(error instanceof Problem && error.body.errors)) throw error;
      verdict = {faults: error.body.errors, warnings: []};
    }
    showVerdict(form, status, verdict);
  }

  const run = button(
    'Run',
    async () => {
      run.disabled = true;
      try {
        suggestFlanks();
        await check();
        if (verdict.faults.length) goTo(form, verdict.faults[0].pointer);
        else await submit(draft.scenario);
      } finally {
        run.disabled = false;
      }
    },
    {class: 'primary'},
  );

  document.addEventListener(
    'draft',
    (event) => {
      suggestFlanks();
      if (/** @type {CustomEvent} */ (event).detail.reshaped) render();
      const names = sectionChoices();
      form
        .querySelectorAll('#section option')
        .forEach((option, k) => (option.textContent = names[k][1]));
      drawing.draw();
      clearTimeout(timer);
      timer = setTimeout(() => attempt(check), TYPING_PAUSE);
    },
    {signal},
  );
  signal.addEventListener('abort', () => {
    clearTimeout(timer);
    checking.abort();
  });

  shown.section = 0;
  const previous = recall('previous');
  document.title = 'Scenario · Freshet';
  fill(
    main,
    h(
      'div',
      {class: 'heading bar'},
      h('h1', {}, 'Scenario'),
      h(
        'div',
        {class: 'actions'},
        previous &&
          button('Undo', () => edit(previous), {
            title: 'Bring back the scenario that was here before',
          }),
        button('JSON', showJson),
        button('Save', saveDraft),
        run,
      ),
    ),
    h('div', {class: 'editor'}, form, h('aside', {}, status, drawing.cards)),
  );
  suggestFlanks();
  render();
  drawing.draw();
  await check();
}
