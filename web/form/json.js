// The draft as JSON: to read, edit, load and save.

import {Problem} from '../api.js';
import {attempt, button, dialog, fill, h, notice, save} from '../dom.js';
import {draft, edit, keep, recall} from '../draft.js';
import {scenarioIn} from './import.js';

/** Indented, with each row of numbers on one line. */
function written() {
  return JSON.stringify(draft.scenario, null, 2).replace(
    /\[\n\s*(-?[\d.e+-]+),\n\s*(-?[\d.e+-]+)\n\s*\]/g,
    '[$1, $2]',
  );
}

export function saveDraft() {
  save(
    new Blob([`${written()}\n`], {type: 'application/json'}),
    String(draft.get('/name') ?? ''),
    '.json',
  );
}

export function showJson() {
  const unapplied = recall('json');
  const area = h(
    'textarea',
    {
      rows: 22,
      spellcheck: 'false',
      wrap: 'off',
      'aria-label': 'JSON text',
      oninput: () => keep('json', area.value),
    },
    unapplied ?? written(),
  );
  const outcome = h(
    'div',
    {},
    unapplied &&
      notice(
        'warning',
        'These are edits that you have not applied. The form may have changed since.',
      ),
  );

  /** @param {Blob} file */
  async function take(file) {
    try {
      const scenario = await scenarioIn(file);
      if (scenario) edit(scenario);
      else fill(outcome, notice('error', 'A scenario is one JSON object, which begins with {.'));
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      fill(outcome, notice('error', error.message.replace('The body', 'This')));
    }
  }

  const chooser = h('input', {
    type: 'file',
    hidden: true,
    onchange: () => attempt(() => chooser.files?.[0] && take(chooser.files[0])),
  });
  dialog(
    'The scenario as JSON',
    area,
    outcome,
    h(
      'div',
      {class: 'actions'},
      button('Apply', () => take(new Blob([area.value])), {class: 'primary'}),
      button('Discard edits', () => {
        keep('json', undefined);
        area.value = written();
        fill(outcome);
      }),
      button('Load a file…', () => chooser.click()),
      chooser,
    ),
  );
}
