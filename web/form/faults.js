// Puts the server's verdict on the draft beside the fields.

import {button, fill, h, notice} from '../dom.js';
import {at, draft, items} from '../draft.js';
import {showSectionFields, shown} from './channel.js';

/** @typedef {{pointer: string, detail: string}} Fault */
/** @typedef {{faults: Fault[], warnings: Json[], filled?: Json}} Verdict */

/**
 * The field or group that is nearest above a pointer.
 * @param {HTMLElement} form
 * @param {string} pointer
 */
function holderOf(form, pointer) {
  for (let above = pointer; ; above = above.slice(0, above.lastIndexOf('/'))) {
    const holder = /** @type {HTMLElement | null} */ (
      form.querySelector(`[data-pointer="${CSS.escape(above)}"]`)
    );
    if (holder || !above) return holder ?? form;
  }
}

/** @param {string} pointer */
function sectionOf(pointer) {
  return Number(/^\/channel\/sections\/(\d+)/.exec(pointer)?.[1] ?? shown.section);
}

/**
 * In the form's terms, where the server speaks of JSON.
 * @param {HTMLElement} holder
 * @param {Fault} fault
 */
function wordsFor(holder, {pointer, detail}) {
  const own = holder.dataset.pointer ?? '';
  const control = holder.matches('.field') ? holder.querySelector('input, textarea, select') : null;
  const advice = typeof draft.get(own) === 'string' && control?.getAttribute('data-advice');
  const words = detail.replace(/^"\w+" is missing\. (Give .*?)(, as .*)?\.$/, '$1.');
  const row = control && /^\/(\d+)/.exec(pointer.slice(own.length));
  if (control || pointer === own)
    return advice || (row ? `Row ${Number(row[1]) + 1}: ${words}` : words);
  return sectionOf(pointer) === shown.section
    ? `${words} (In the JSON, at ${pointer}.)`
    : `Section ${sectionOf(pointer) + 1}: ${words}`;
}

/**
 * Brings a fault's field into view.
 * @param {HTMLElement} form
 * @param {string} pointer
 */
export function goTo(form, pointer) {
  if (sectionOf(pointer) !== shown.section) showSectionFields(sectionOf(pointer));
  const holder = holderOf(form, pointer);
  holder.scrollIntoView({block: holder.matches('.field') ? 'center' : 'start'});
  /** @type {HTMLElement | null} */ (holder.querySelector('input, textarea, select'))?.focus({
    preventScroll: true,
  });
}

/**
 * @param {HTMLElement} form
 * @param {HTMLElement} status
 * @param {Verdict} verdict
 */
export function showVerdict(form, status, {faults, warnings, filled}) {
  form.querySelectorAll('.fault').forEach((each) => fill(each));
  form.querySelectorAll('[aria-invalid]').forEach((each) => each.removeAttribute('aria-invalid'));
  const links = faults.slice(0, 50).map((fault) => {
    const holder = holderOf(form, fault.pointer);
    const words = wordsFor(holder, fault);
    const place = holder.querySelector('.fault');
    if (place && place.childElementCount < 3) place.append(h('span', {}, words));
    if (holder.matches('.field'))
      holder.querySelector('input, textarea, select')?.setAttribute('aria-invalid', 'true');
    for (
      let fold = holder.closest('details');
      fold;
      fold = fold.parentElement?.closest('details') ?? null
    )
      fold.open = true;
    const label = holder.matches('.field') && holder.querySelector('label')?.textContent;
    return h(
      'li',
      {},
      button(label ? `${label}: ${words}` : words, () => goTo(form, fault.pointer), {
        class: 'link',
      }),
    );
  });
  for (const input of filled ? form.querySelectorAll('input') : []) {
    const usual = input.id.startsWith('/') && !input.value ? at(filled, input.id) : undefined;
    input.placeholder = typeof usual === 'number' ? String(Number(usual.toPrecision(6))) : '';
  }
  fill(
    status,
    faults.length > 0 &&
      notice(
        'error',
        h(
          'strong',
          {},
          faults.length > 1 ? `${faults.length} things to mend` : 'One thing to mend',
        ),
        h('ul', {}, links.slice(0, 3)),
      ),
    warnings.length > 0 &&
      notice(
        'warning',
        h(
          'ul',
          {},
          items(warnings).map((each) => h('li', {}, each.message)),
        ),
      ),
    !draft.safe &&
      notice(
        'warning',
        'This scenario is too large for the browser to keep. Save it before you reload.',
      ),
    filled && !warnings.length && notice('good', 'Ready to run.'),
  );
}
