// The form's controls. Each edits the draft at one JSON Pointer, and carries that pointer so that
// the server's faults can find it.

import {button, h, select} from '../dom.js';
import {draft, isObject, items} from '../draft.js';
import {typedNumber, typedRows, typedSeconds, unitsOf} from '../format.js';

/** @typedef {import('../dom.js').Child} Child */
/** @typedef {{hint?: string, wide?: boolean, more?: Child}} Options */

/**
 * Tells the form that the draft has changed.
 * @param {boolean} reshaped whether other fields are now needed
 */
export function changed(reshaped) {
  document.dispatchEvent(new CustomEvent('draft', {detail: {reshaped}}));
}

/**
 * @param {string} pointer
 * @param {Json} value
 */
export function reshape(pointer, value) {
  draft.set(pointer, value);
  changed(true);
}

/** @param {string} unit a quantity, or the unit itself */
function symbol(unit) {
  return unitsOf(draft.get('/units'))[unit] ?? unit;
}

/**
 * @param {string} pointer
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string} unit
 * @param {Options} options
 */
function field(pointer, label, control, unit, {hint, wide, more}) {
  control.id = pointer;
  control.setAttribute('aria-describedby', `${pointer}:hint ${pointer}:fault`);
  return h(
    'div',
    {class: wide ? 'field wide' : 'field', 'data-pointer': pointer},
    h('label', {for: pointer}, label),
    h('div', {class: 'control'}, control, unit && h('span', {class: 'unit'}, symbol(unit))),
    h('p', {class: 'fault', id: `${pointer}:fault`}),
    (hint || more) && h('p', {class: 'hint', id: `${pointer}:hint`}, hint, ' ', more),
  );
}

/**
 * @template {HTMLInputElement | HTMLTextAreaElement} Control
 * @param {string} pointer
 * @param {Control} control
 * @param {(text: string) => Json} read
 * @param {(value: Json) => string} [write]
 */
function bound(pointer, control, read, write = JSON.stringify) {
  const value = draft.get(pointer);
  control.value = value === undefined ? '' : typeof value === 'string' ? value : write(value);
  control.autocomplete = 'off';
  control.addEventListener('input', () => {
    draft.set(pointer, control.value.trim() ? read(control.value) : undefined);
    changed(false);
  });
  return control;
}

/**
 * @param {string} pointer
 * @param {string} label
 * @param {Options} [options]
 */
export function text(pointer, label, options = {}) {
  return field(
    pointer,
    label,
    bound(pointer, h('input'), (typed) => typed),
    '',
    options,
  );
}

/**
 * @param {string} pointer
 * @param {string} label
 * @param {string} unit
 * @param {Options} [options]
 */
export function number(pointer, label, unit, options = {}) {
  const advice = 'This is not a number. Write it like 1200.5, with no comma between thousands.';
  return field(
    pointer,
    label,
    bound(
      pointer,
      h('input', {'data-advice': advice}),
      unit === 'time' ? typedSeconds : typedNumber,
    ),
    unit,
    options,
  );
}

/**
 * @param {string} pointer
 * @param {string} label
 * @param {string} unit
 * @param {Options} [options]
 */
export function numbers(pointer, label, unit, options = {}) {
  const read = (/** @type {string} */ typed) => {
    const values = typed
      .trim()
      .split(/[,;]?\s+|;/)
      .map(typedNumber);
    return values.every((each) => typeof each === 'number') ? values : typed;
  };
  const input = h('input', {'data-advice': 'Give numbers with blanks between.'});
  return field(
    pointer,
    label,
    bound(pointer, input, read, (value) => [value].flat().join('  ')),
    unit,
    options,
  );
}

/**
 * Rows of two numbers or, with `constant`, one number instead.
 * @param {string} pointer
 * @param {string} label
 * @param {[string, string][]} columns the name and the unit of each
 * @param {Options & {constant?: boolean}} [options]
 */
export function rows(pointer, label, columns, options = {}) {
  const form = columns
    .map(([name, unit]) => (unit ? `${name} (${symbol(unit)})` : name))
    .join(' and ');
  const hint = `${options.constant ? 'One number, or a line' : 'A line'} for each ${form}.`;
  const area = h('textarea', {
    spellcheck: 'false',
    wrap: 'off',
    'data-advice': `Some line is not two numbers. ${hint}`,
  });
  const single = (/** @type {string} */ typed) => options.constant && !/\S\s+\S/.test(typed);
  bound(
    pointer,
    area,
    (typed) => (single(typed) ? typedNumber(typed) : typedRows(typed)),
    (value) =>
      Array.isArray(value)
        ? value.map((row) => [row].flat().join('\t')).join('\n')
        : JSON.stringify(value),
  );
  const fit = () =>
    (area.rows = Math.min(Math.max(area.value.split('\n').length, options.constant ? 1 : 3), 8));
  area.addEventListener('input', fit);
  fit();
  return field(pointer, label, area, options.constant ? columns[1][1] : '', {
    wide: true,
    ...options,
    hint: `${hint} ${options.hint ?? ''}`,
  });
}

/**
 * @param {string} pointer
 * @param {string} label
 * @param {Record<string, string>} choices the text of each; that of '' stands for no value
 * @param {Options & {chosen?: string, choose?: (value: string) => void}} [options]
 */
export function choice(pointer, label, choices, options = {}) {
  const chosen = options.chosen ?? String(draft.get(pointer) ?? '');
  const choose = options.choose ?? ((value) => reshape(pointer, value || undefined));
  const all = Object.entries(
    chosen in choices ? choices : {[chosen]: chosen || 'Choose…', ...choices},
  );
  return field(pointer, label, select(all, chosen, choose), '', options);
}

/**
 * @param {string} pointer
 * @param {string} label
 * @param {boolean} [usual]
 */
export function flag(pointer, label, usual = false) {
  const box = h('input', {
    type: 'checkbox',
    id: pointer,
    checked: draft.get(pointer) ?? usual,
    onchange: () => reshape(pointer, box.checked === usual ? undefined : box.checked),
  });
  return h(
    'div',
    {class: 'field wide', 'data-pointer': pointer},
    h('label', {class: 'inline'}, box, label),
    h('p', {class: 'fault'}),
  );
}

/** What a change of kind has taken out of each object, in case the kind is changed back. */
const setAside = new WeakMap();

/**
 * Chooses what kind of thing an object is, and keeps only the keys of that kind in it.
 * @param {string} pointer of the object
 * @param {string} key
 * @param {string} label
 * @param {Record<string, [string, ...string[]]>} kinds the text of each, and then its keys
 */
export function kind(pointer, key, label, kinds) {
  const texts = Object.fromEntries(Object.entries(kinds).map(([name, [shown]]) => [name, shown]));
  return choice(`${pointer}/${key}`, label, texts, {
    choose(name) {
      const object = isObject(draft.get(pointer)) ? draft.get(pointer) : {};
      const aside = setAside.get(object) ?? {};
      for (const each of new Set(Object.values(kinds).flatMap(([, ...keys]) => keys))) {
        if (each in object) aside[each] = object[each];
        if (kinds[name]?.includes(each, 1) && each in aside) object[each] = aside[each];
        else delete object[each];
      }
      setAside.set(object, aside);
      reshape(pointer, name ? Object.assign(object, {[key]: name}) : undefined);
    },
  });
}

/**
 * Fields that belong together, and take the faults of their object as a whole.
 * @param {string} pointer
 * @param {string} title
 * @param {Child[]} content
 */
export function group(pointer, title, ...content) {
  return h(
    'fieldset',
    {'data-pointer': pointer},
    title && h('legend', {}, title),
    h('p', {class: 'fault'}),
    h('div', {class: 'fields'}, ...content),
  );
}

/**
 * Rare options.
 * @param {string} id
 * @param {string} title
 * @param {Child[]} content
 */
export function folded(id, title, ...content) {
  return h(
    'details',
    {id: `${id}:more`, class: 'wide'},
    h('summary', {}, title),
    h('div', {class: 'fields'}, ...content),
  );
}

/**
 * @param {string} pointer
 * @param {string} noun
 * @param {(pointer: string) => Child} fieldsOf an item
 * @param {() => Json} fresh
 */
export function list(pointer, noun, fieldsOf, fresh) {
  const all = items(draft.get(pointer));
  return h(
    'div',
    {class: 'list wide', 'data-pointer': pointer},
    h('p', {class: 'fault'}),
    all.map((_, k) =>
      h(
        'div',
        {class: 'item'},
        group(`${pointer}/${k}`, '', fieldsOf(`${pointer}/${k}`)),
        button(
          '×',
          () => {
            reshape(`${pointer}/${k}`, undefined);
            document.getElementById(`${pointer}:add`)?.focus();
          },
          {class: 'remove', 'aria-label': `Remove ${noun} ${k + 1}`, title: `Remove this ${noun}`},
        ),
      ),
    ),
    button(
      `Add ${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun}`,
      () => {
        reshape(pointer, [...all, fresh()]);
        /** @type {HTMLElement | null} */ (
          document.querySelector(`[data-pointer="${pointer}/${all.length}"] input`)
        )?.focus();
      },
      {id: `${pointer}:add`},
    ),
  );
}
