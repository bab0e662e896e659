// Builds elements. Text only ever becomes text nodes, so nothing that a user wrote can be markup.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | Leaf[] | Leaf[][]} Child */

/**
 * Replaces an element's children. What is false or absent is left out.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  const kept = /** @type {Leaf[]} */ (children.flat(2)).filter((each) => each || each === 0);
  element.replaceChildren(...kept.map((each) => (each instanceof Node ? each : String(each))));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} attributes with listeners as `onclick` and so on
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') {
      element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    } else if (value !== false && value !== undefined && value !== null) {
      element.setAttribute(name, value === true ? '' : String(value));
    }
  }
  fill(element, ...children);
  return element;
}

/**
 * @param {string} text
 * @param {() => unknown} onclick a failure of it is shown at the top of the page
 * @param {Record<string, unknown>} [attributes]
 */
export function button(text, onclick, attributes = {}) {
  return h('button', {type: 'button', onclick: () => attempt(onclick), ...attributes}, text);
}

/**
 * @param {[string, string][]} choices values and their texts
 * @param {string} chosen
 * @param {(value: string) => unknown} onchange
 * @param {Record<string, unknown>} [attributes]
 */
export function select(choices, chosen, onchange, attributes = {}) {
  const element = h(
    'select',
    attributes,
    choices.map(([value, text]) => h('option', {value, selected: value === chosen}, text)),
  );
  element.addEventListener('change', () => attempt(() => onchange(element.value)));
  return element;
}

/**
 * A control with its label before it.
 * @param {string} text
 * @param {Child} control
 */
export function labelled(text, control) {
  return h('label', {class: 'inline'}, h('span', {}, text), control);
}

/**
 * @param {string} title
 * @param {Child} tools shown beside the title
 * @param {Child[]} content
 */
export function card(title, tools, ...content) {
  return h(
    'section',
    {class: 'card'},
    h('header', {}, h('h2', {}, title), h('div', {class: 'tools'}, tools)),
    ...content,
  );
}

/**
 * @param {'good' | 'warning' | 'error' | 'plain'} kind
 * @param {Child[]} content
 */
export function notice(kind, ...content) {
  return h(
    'div',
    {class: `notice ${kind}`, role: kind === 'error' ? 'alert' : 'status'},
    ...content,
  );
}

/**
 * A table that scrolls sideways when it must. On a narrow screen each cell shows its own heading.
 * @param {string} name
 * @param {Child[]} headings
 * @param {Child[][]} rows whose first cells are headings too
 */
export function table(name, headings, rows) {
  const heads = headings.map((each) => h('th', {scope: 'col'}, each));
  const names = heads.map((head) => head.textContent);
  return h(
    'div',
    {class: 'scroll', tabindex: 0, role: 'group', 'aria-label': name},
    h(
      'table',
      {},
      h('thead', {}, h('tr', {}, heads)),
      h(
        'tbody',
        {},
        rows.map((row) =>
          h(
            'tr',
            {},
            row.map((cell, k) =>
              k ? h('td', {'data-heading': names[k]}, cell) : h('th', {scope: 'row'}, cell),
            ),
          ),
        ),
      ),
    ),
  );
}

/** @param {[string, Child][]} pairs */
export function facts(pairs) {
  return h(
    'dl',
    {},
    pairs.map(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]),
  );
}

/**
 * Runs an action, and shows why if it fails. One that was given up on leaving a view is no failure.
 * @param {() => unknown} action
 */
export async function attempt(action) {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof Error) || error.name === 'AbortError') return;
    if (error.name !== 'Problem') console.error(error);
    const shown = notice(
      'error',
      h('span', {}, error.message),
      button('Close', () => shown.remove()),
    );
    shown.classList.add('toast');
    document.querySelector('.toast')?.remove();
    (document.querySelector('dialog[open]') ?? document.body).append(shown);
  }
}

/**
 * Opens a modal dialog, which is removed when it closes.
 * @param {string} title
 * @param {Child[]} content
 */
export function dialog(title, ...content) {
  /** @type {HTMLDialogElement} */
  const element = h(
    'dialog',
    {'aria-label': title, onclose: () => element.remove()},
    h(
      'header',
      {},
      h('h2', {}, title),
      button('Close', () => element.close()),
    ),
    ...content,
  );
  document.body.append(element);
  element.showModal();
  return element;
}

/**
 * Offers the browser a file.
 * @param {Blob} blob
 * @param {string} title that the file's name is made of
 * @param {string} ending
 */
export function save(blob, title, ending) {
  const href = URL.createObjectURL(blob);
  const stem = title
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .slice(0, 50)
    .replace(/^-|-$/g, '');
  h('a', {href, download: (stem || 'freshet') + ending}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
