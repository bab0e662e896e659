// The API's reference, drawn from the daemon's own OpenAPI document and JSON Schema.

import {get, request} from './api.js';
import {button, card, fill, h, save} from './dom.js';
import {at} from './draft.js';

/** @typedef {{api: Json, scenario: Json}} Documents */
/** @typedef {{value: Json, root: Json}} Found */

/**
 * Follows a reference, keeping any words that stand beside it.
 * @param {Documents} documents
 * @param {Found} found
 * @returns {Found}
 */
function resolve(documents, {value, root}) {
  if (!value?.$ref) return {value: value ?? {}, root};
  const {$ref, ...beside} = value;
  const [file, pointer] = $ref.split('#');
  const home = file ? documents.scenario : root;
  return resolve(documents, {value: {...at(home, pointer ?? ''), ...beside}, root: home});
}

/**
 * @param {Json} schema
 * @returns {string}
 */
function typeOf(schema) {
  const words = schema.enum ?? ('const' in schema && [schema.const]);
  const kind = words
    ? words.map((/** @type {Json} */ each) => JSON.stringify(each)).join(' | ')
    : [schema.type ?? (schema.oneOf ? 'one of' : 'any')].flat().join(' | ');
  return 'default' in schema ? `${kind} = ${JSON.stringify(schema.default)}` : kind;
}

/**
 * One line for a value, which opens onto its members. Those are made only then.
 * @param {Documents} documents
 * @param {string} name
 * @param {Found} found
 * @param {boolean} [required]
 * @returns {HTMLElement}
 */
function member(documents, name, found, required) {
  const {value: schema, root} = resolve(documents, found);
  const line = [
    h('code', {}, name),
    required && h('span', {class: 'badge'}, 'required'),
    h('span', {class: 'type'}, typeOf(schema)),
    schema.description && h('span', {}, schema.description),
  ];
  const inner = resolve(documents, {value: schema.items ?? schema, root});
  const {properties = {}, oneOf = [], required: needed = []} = inner.value;
  if (!Object.keys(properties).length && !oneOf.length) return h('div', {class: 'member'}, line);
  const members = h('div', {class: 'members'});
  const form = (/** @type {Json} */ value, /** @type {number} */ k) =>
    member(
      documents,
      value.properties?.type?.const ?? value.properties?.shape?.const ?? `form ${k + 1}`,
      {value, root: inner.root},
    );
  return h(
    'details',
    {
      ontoggle: () =>
        fill(
          members,
          oneOf.map(form),
          Object.entries(properties).map(([key, value]) =>
            member(documents, key, {value, root: inner.root}, needed.includes(key)),
          ),
        ),
    },
    h('summary', {class: 'member'}, line),
    members,
  );
}

/**
 * @param {Documents} documents
 * @param {string} method
 * @param {string} path
 * @param {Json} described
 */
function operation(documents, method, path, described) {
  const root = documents.api;
  const follow = (/** @type {Json} */ value) => resolve(documents, {value, root}).value;
  const schemaOf = (/** @type {Json} */ body) =>
    /** @type {Json} */ (Object.values(body.content ?? {})[0])?.schema;
  const parameters = (described.parameters ?? [])
    .map(follow)
    .map((/** @type {Json} */ each) =>
      member(
        documents,
        each.name,
        {value: {...each.schema, description: each.description}, root},
        each.required,
      ),
    );
  const answers = Object.entries(described.responses).map(([status, value]) =>
    member(documents, status, {
      value: {type: [], ...schemaOf(follow(value)), description: follow(value).description},
      root,
    }),
  );
  return h(
    'details',
    {class: 'operation'},
    h(
      'summary',
      {},
      h('span', {class: `badge ${method}`}, method.toUpperCase()),
      h('code', {}, path),
      h('span', {}, described.summary),
    ),
    described.description && h('p', {}, described.description),
    parameters.length > 0 && [h('h3', {}, 'Parameters'), ...parameters],
    described.requestBody && [
      h('h3', {}, 'Body'),
      member(documents, 'body', {value: schemaOf(described.requestBody), root}),
    ],
    h('h3', {}, 'Answers'),
    answers,
  );
}

/** @type {import('./main.js').View} */
export async function showReference(main, signal) {
  const [api, scenario] = await Promise.all([
    get('openapi.json', signal),
    get('scenario.schema.json', signal),
  ]);
  const documents = {api, scenario};
  const link = (/** @type {string} */ file) =>
    button(file, async () => save(await (await request(file)).blob(), 'freshet', `-${file}`), {
      class: 'link',
    });
  document.title = 'API · Freshet';
  fill(
    main,
    h(
      'div',
      {class: 'heading'},
      h('div', {}, h('h1', {}, 'The API'), h('p', {}, api.info.description)),
    ),
    card(
      'Routes',
      link('openapi.json'),
      Object.entries(api.paths).map(([path, methods]) =>
        Object.entries(methods).map(([method, described]) =>
          operation(documents, method, path, described),
        ),
      ),
    ),
    card(
      'A scenario',
      link('scenario.schema.json'),
      Object.entries(scenario.properties).map(([key, value]) =>
        member(documents, key, {value, root: scenario}, scenario.required.includes(key)),
      ),
    ),
  );
}
