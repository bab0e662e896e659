// The scenario that is being edited. It is held as its JSON, so what the form cannot show stays in
// it, and so does text that is not yet a number. The browser keeps it across reloads.

const PREFIX = 'freshet.';

/**
 * @param {string} key
 * @returns {Json} undefined if nothing is kept
 */
export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + key) ?? '');
  } catch {
    return undefined;
  }
}

/**
 * @param {string} key
 * @param {Json} value undefined forgets it
 * @returns {boolean} whether the browser had room
 */
export function keep(key, value) {
  try {
    localStorage.removeItem(PREFIX + key);
    if (value !== undefined) localStorage.setItem(PREFIX + key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** @param {Json} value */
export function isObject(value) {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * @param {Json} value
 * @returns {Json[]} none if it is no list
 */
export function items(value) {
  return Array.isArray(value) ? value : [];
}

/** @param {string} pointer */
function keysOf(pointer) {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replace(/~1/g, '/').replace(/~0/g, '~'));
}

/**
 * @param {Json} document
 * @param {string} pointer
 * @returns {Json}
 */
export function at(document, pointer) {
  return keysOf(pointer).reduce(
    (value, key) => (typeof value === 'object' ? value?.[key] : undefined),
    document,
  );
}

const PLAIN_RIVER = {
  channel: {
    manning: 0.04,
    sections: [
      {x: 0, shape: 'trapezoidal', bed: 100, width: 50, side_slope: 3},
      {x: 10000, shape: 'trapezoidal', bed: 70, width: 80, side_slope: 3},
    ],
  },
  upstream: {type: 'discharge', value: 20},
  duration: 7200,
};

export const draft = {
  /** @type {Json} */
  scenario: recall('draft') ?? structuredClone(PLAIN_RIVER),
  /** Whether it would outlast a reload. */
  safe: true,

  /** @param {string} pointer */
  get(pointer) {
    return at(this.scenario, pointer);
  },

  /**
   * @param {string} pointer
   * @param {Json} value undefined removes the key or item, and any object that this leaves empty
   */
  set(pointer, value) {
    const key = /** @type {string} */ (keysOf(pointer).pop());
    const above = pointer.slice(0, pointer.lastIndexOf('/'));
    let parent = this.get(above);
    if (typeof parent !== 'object' || parent === null) {
      if (value === undefined) return;
      this.set(above, (parent = /^\d+$/.test(key) ? [] : {}));
    }
    if (value !== undefined) parent[key] = value;
    else if (Array.isArray(parent)) parent.splice(Number(key), 1);
    else delete parent[key];
    if (above && !Object.keys(parent).length && !/\/\d+$/.test(above)) this.set(above, undefined);
    this.store();
  },

  store() {
    this.safe = keep('draft', this.scenario);
  },

  /**
   * Takes another scenario. The one before can be brought back.
   * @param {Json} scenario
   */
  replace(scenario) {
    const old = recall('draft');
    this.scenario = structuredClone(scenario);
    keep('previous', undefined);
    keep('json', undefined);
    this.store();
    keep('previous', old);
  },
};

/**
 * Opens a scenario in the form.
 * @param {Json} scenario
 */
export function edit(scenario) {
  draft.replace(scenario);
  if (location.hash === '#/edit') dispatchEvent(new HashChangeEvent('hashchange'));
  else location.hash = '#/edit';
}
