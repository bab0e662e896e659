// Asking for an ensemble and a grid check.

import {card, h} from '../dom.js';
import {draft, items} from '../draft.js';
import {inputName, usualInputs} from '../inputs.js';
import {choice, flag, group, kind, list, number, numbers, reshape, text} from './fields.js';

/** @type {Record<string, [string, ...string[]]>} */
const DISTRIBUTIONS = {
  triangular: ['Triangular', 'factor', 'min', 'mode', 'max'],
  uniform: ['Uniform', 'factor', 'min', 'max'],
  normal: ['Normal', 'factor', 'mean', 'sd', 'min', 'max'],
  lognormal: ['Log-normal', 'factor', 'median', 'log_sd', 'min', 'max'],
  values: ['One of a list', 'factor', 'values'],
  wahl: ['Wahl’s ranges'],
};
/** @type {Record<string, string>} */
const LABELS = {
  min: 'Least',
  mode: 'Most likely',
  max: 'Greatest',
  mean: 'Mean',
  sd: 'Standard deviation',
  median: 'Median',
  log_sd: 'Deviation of the logarithm',
};
const OTHER = {distribution: 'uniform'};

/** @param {string} at */
function inputFields(at) {
  const usual = usualInputs(draft.scenario);
  const {path, distribution, factor} = draft.get(at) ?? {};
  const chosen = usual.some((each) => each.path === path) ? path : '';
  const names = Object.fromEntries(
    usual.map((each) => [each.path, inputName(draft.scenario, each.path)]),
  );
  const keys = DISTRIBUTIONS[distribution]?.slice(2) ?? [];
  return [
    choice(
      `${at}:what`,
      'What varies',
      {...names, '': 'Another number'},
      {
        chosen,
        choose: (value) => reshape(at, usual.find((each) => each.path === value) ?? {...OTHER}),
      },
    ),
    !chosen && text(`${at}/path`, 'Its place in the JSON', {hint: 'Like /structures/0/crest.'}),
    kind(at, 'distribution', 'How', DISTRIBUTIONS),
    ...keys.map((key) =>
      key === 'values'
        ? numbers(`${at}/values`, 'Values', '', {wide: true})
        : number(`${at}/${key}`, LABELS[key], factor && key !== 'log_sd' ? 'times' : ''),
    ),
    distribution === 'wahl'
      ? h(
          'p',
          {class: 'hint wide'},
          'In 19 of 20 members the width is 0.4 to 2.4 times the scenario’s, and the formation time 0.38 to 7.3 times.',
        )
      : flag(`${at}/factor`, 'These multiply the scenario’s value'),
  ];
}

export function uncertaintyCard() {
  const fresh = () =>
    usualInputs(draft.scenario).find(
      ({path}) => !items(draft.get('/ensemble/vary')).some((each) => each?.path === path),
    ) ?? {...OTHER};
  const wanted = h('input', {
    type: 'checkbox',
    id: '/ensemble:wanted',
    checked: draft.get('/ensemble') !== undefined,
    onchange: () => reshape('/ensemble', wanted.checked ? {vary: [fresh()]} : undefined),
  });
  return card(
    'How sure is the answer?',
    null,
    group(
      '/ensemble',
      '',
      flag('/grid/check', 'Estimate the numerical error on other grids (about 20 times the work)'),
      h(
        'div',
        {class: 'field wide'},
        h('label', {class: 'inline'}, wanted, 'Run an ensemble, and give ranges'),
      ),
      wanted.checked && [
        list('/ensemble/vary', 'input', inputFields, fresh),
        number('/ensemble/members', 'Members', ''),
        number('/ensemble/seed', 'Seed', ''),
      ],
    ),
  );
}
