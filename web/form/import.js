// Brings a file or pasted cells into the draft, and puts the server's questions to the user.

import {Problem, post, withQuery} from '../api.js';
import {attempt, button, dialog, fill, h, labelled, notice, select} from '../dom.js';
import {draft, edit, isObject, items, keep, recall} from '../draft.js';
import {figure, span, unitsOf} from '../format.js';
import {reshape} from './fields.js';

/** @type {Record<string, [string, string[]?]>} each option's label, and its usual choices */
const OPTIONS = {
  units: ['Units of the file', ['si', 'us']],
  as: ['The file holds'],
  reach: ['Reach'],
  manning: ['Manning’s n'],
  chainage: ['Chainage grows', ['downstream', 'upstream']],
  column: ['Column'],
  datum: ['Elevation of the gauge’s zero'],
  zone: ['Time zone, like +01:00'],
  dates: ['Order of dates', ['day-first', 'month-first', 'year-first']],
  'time-unit': ['Unit of time', ['s', 'min', 'h', 'd', 'serial']],
  decimal: ['Decimal mark', ['point', 'comma']],
  encoding: ['Code page, like cp1250'],
};
/** @type {Record<string, string>} */
const CHOICE_TEXTS = {si: 'metres', us: 'feet'};

/**
 * The scenario in a file; undefined if it is no JSON object. Throws if it begins like one.
 * @param {Blob} file
 */
export async function scenarioIn(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0
      ? 'utf-16le'
      : bytes[0] === 0xfe || bytes[0] === 0
        ? 'utf-16be'
        : 'utf-8';
  const content = new TextDecoder(encoding).decode(bytes);
  if (!content.trimStart().startsWith('{')) return undefined;
  // The server finds what JSON.parse lets pass, such as a key that is given twice, and names the line.
  await post('check', file).catch((problem) => {
    if (problem.body?.status !== 422) throw problem;
  });
  return JSON.parse(content);
}

/** @param {Json} answer */
function describe({scenario, kind, quantity}) {
  const {length} = unitsOf(scenario.units);
  if (kind === 'sections') {
    const {sections} = scenario.channel;
    const structures = items(scenario.structures).length;
    return (
      `${sections.length} sections over ${figure(sections.at(-1).x - sections[0].x)} ${length}` +
      (structures ? `, and ${structures} of the structures.` : '.')
    );
  }
  const rows = scenario.value ?? scenario.table;
  return kind === 'series'
    ? `${rows.length} values${quantity ? ` of ${quantity}` : ''} over ${span(rows.at(-1)[0] - rows[0][0])}, in ${CHOICE_TEXTS[scenario.units]}.`
    : `${rows.length} rows, from ${figure(rows[0][0])} to ${figure(rows.at(-1)[0])} ${length}.`;
}

/**
 * @param {string} title
 * @param {string} kind as the API's `as`
 * @param {(part: Json, whole: boolean) => void} use gets a part of a scenario, or a whole one
 * @param {string} [quantity] that a series is to hold
 */
function importDialog(title, kind, use, quantity) {
  /** @type {Record<string, string>} */
  const options = {as: kind};
  /** @type {Map<string, HTMLElement>} */
  const asked = new Map();
  const chooser = h('input', {type: 'file', id: 'import-file', onchange: () => start()});
  const pasted = h(
    'textarea',
    {
      id: 'import-text',
      rows: 5,
      spellcheck: 'false',
      wrap: 'off',
      oninput: () => {
        keep('pasted', pasted.value);
        chooser.value = '';
        clearTimeout(timer);
        timer = setTimeout(start, 400);
      },
    },
    recall('pasted'),
  );
  const [questions, outcome] = [h('div', {class: 'actions'}), h('div', {'aria-live': 'polite'})];
  const accept = button('Use it', () => found(), {class: 'primary', disabled: true});
  let [timer, reading, found] = [0, new AbortController(), () => {}];

  /** @param {{option?: string, choices?: string[]}} remark a fault or a warning */
  function ask({option = '', choices = OPTIONS[option]?.[1]}) {
    if (!OPTIONS[option] || option === 'as' || asked.has(option)) return;
    const answer = (/** @type {string} */ value) => {
      options[option] = value;
      return read();
    };
    const texts = (choices ?? []).map(
      (each) => /** @type {[string, string]} */ ([each, CHOICE_TEXTS[each] ?? each]),
    );
    const input = h('input', {
      size: 10,
      name: option,
      onchange: () => attempt(() => answer(input.value)),
    });
    const several = option === 'reach';
    const picker = select(
      several ? texts : [['', 'Choose…'], ...texts],
      '',
      () => answer([...picker.selectedOptions].map((each) => each.value).join(';')),
      {name: option, multiple: several},
    );
    asked.set(
      option,
      labelled(several ? 'Reaches, one or several' : OPTIONS[option][0], choices ? picker : input),
    );
    questions.append(/** @type {HTMLElement} */ (asked.get(option)));
  }

  /**
   * @param {Blob} file
   * @param {AbortSignal} signal
   */
  async function convert(file, signal) {
    const answer = await post(withQuery('import', options), file, signal);
    const wanted = draft.get('/units') ?? 'si';
    if (kind === 'sections' || answer.scenario.units === wanted) return answer;
    // Numbers that name no unit cannot be converted: they are taken in the scenario's.
    return post(withQuery('import', {...options, units: wanted}), file, signal);
  }

  async function read() {
    reading.abort();
    const {signal} = (reading = new AbortController());
    const file = chooser.files?.[0] ?? new Blob([pasted.value]);
    accept.disabled = true;
    fill(outcome);
    if (!file.size) return;
    try {
      const whole = kind === 'sections' && (await scenarioIn(file));
      const answer = whole ? {scenario: whole, warnings: []} : await convert(file, signal);
      if (signal.aborted) return;
      const warnings = items(answer.warnings).filter(
        (each) => each.option !== 'units' || kind === 'sections',
      );
      warnings.forEach(ask);
      fill(
        outcome,
        notice('good', whole ? 'A whole scenario.' : describe(answer)),
        quantity &&
          (answer.quantity ?? quantity) !== quantity &&
          notice(
            'warning',
            `This field takes a ${quantity}, and the file holds a ${answer.quantity}.`,
          ),
        answer.warnings.length > 0 &&
          notice(
            'warning',
            h(
              'ul',
              {},
              items(answer.warnings).map((each) =>
                h('li', {}, each.message.replace(/ Give the parameter .*/, '')),
              ),
            ),
          ),
      );
      accept.disabled = false;
      found = () => {
        keep('pasted', undefined);
        shown.close();
        use(
          kind === 'sections' && !whole && chooser.files?.[0]
            ? {name: chooser.files[0].name, ...answer.scenario}
            : answer.scenario,
          Boolean(whole),
        );
      };
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      ask(error.body);
      fill(
        outcome,
        notice(
          asked.has(error.body.option) ? 'warning' : 'error',
          error.message.replace(/ (Take one, .*)?Give the parameter .*/, ''),
        ),
      );
    }
  }

  function start() {
    for (const option of asked.keys()) delete options[option];
    asked.clear();
    fill(questions);
    return attempt(read);
  }

  const shown = dialog(
    title,
    h('div', {class: 'field'}, h('label', {for: chooser.id}, 'Choose a file'), chooser),
    h(
      'div',
      {class: 'field'},
      h('label', {for: pasted.id}, 'Or paste cells from a spreadsheet, with their headers'),
      pasted,
    ),
    outcome,
    questions,
    h('div', {class: 'actions'}, accept),
  );
  start();
}

/** @param {boolean} into whether the rest of the draft is to stay */
export function importRiver(into) {
  importDialog('Import a river', 'sections', (part, whole) => {
    const same = into && (draft.get('/units') ?? 'si') === part.units;
    if (whole || !same) {
      edit(whole ? part : {upstream: {type: 'discharge'}, duration: 14400, ...part});
      if (into && !whole)
        alert(
          'The file is in other units, so it begins a new scenario. “Undo” brings the old one back.',
        );
      return;
    }
    const {scenario} = draft;
    const manning = isObject(scenario.channel) ? scenario.channel.manning : undefined;
    const own = items(scenario.structures).filter(
      (each) => !items(part.structures).some(({name}) => name === each?.name),
    );
    edit({
      ...scenario,
      channel: {manning, ...part.channel},
      structures: [...own, ...items(part.structures)],
    });
  });
}

/**
 * A link that fills a field from a file. A series with dates is set against the scenario's start.
 * @param {string} pointer
 * @param {'series' | 'storage' | 'rating'} kind
 * @param {string} [quantity] of a series
 */
export function importLink(pointer, kind, quantity) {
  const title = {
    series: 'Import a time series',
    storage: 'Import a storage table',
    rating: 'Import a rating',
  }[kind];
  return button(
    'From a file…',
    () =>
      importDialog(
        title,
        kind,
        (part) => {
          if (part.start_time && !draft.get('/start_time'))
            draft.set('/start_time', part.start_time);
          const late =
            (Date.parse(part.start_time) - Date.parse(draft.get('/start_time'))) / 1000 || 0;
          reshape(
            pointer,
            part.table ?? items(part.value).map(([time, value]) => [time + late, value]),
          );
        },
        quantity,
      ),
    {class: 'link', id: `${pointer}:import`},
  );
}
