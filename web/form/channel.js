// The river's sections. There may be hundreds, so one is shown at a time.

import {button, card, h, select} from '../dom.js';
import {draft, isObject, items} from '../draft.js';
import {unitsOf} from '../format.js';
import {sectionName} from '../plot/section.js';
import {
  changed,
  flag,
  folded,
  group,
  kind,
  list,
  number,
  numbers,
  reshape,
  rows,
  text,
} from './fields.js';
import {importRiver} from './import.js';

const SECTIONS = '/channel/sections';

/** @type {Record<string, [string, ...string[]]>} */
const SHAPES = {
  trapezoidal: ['Trapezoid', 'bed', 'width', 'side_slope'],
  rectangular: ['Rectangle', 'bed', 'width'],
  surveyed: [
    'Surveyed points',
    'points',
    'banks',
    'plain_lengths',
    'levees',
    'ineffective',
    'obstructions',
  ],
  wide: ['Wide strip', 'bed'],
  circular: ['Pipe', 'bed', 'diameter'],
  box: ['Box culvert', 'bed', 'width', 'height'],
};

/** @type {Record<string, [string, string]>} */
const SIZES = {
  bed: ['Bed elevation', 'length'],
  width: ['Bottom width', 'length'],
  diameter: ['Diameter', 'length'],
  side_slope: ['Side slope', 'across : 1 up'],
  height: ['Height', 'length'],
};

/** Which section is shown. */
export const shown = {section: 0};

/** @param {number} k */
export function showSectionFields(k) {
  shown.section = k;
  changed(true);
}

/** @param {string} at */
function blockFields(at) {
  return [
    number(`${at}/from`, 'From station', 'length'),
    number(`${at}/to`, 'To station', 'length'),
    number(`${at}/elevation`, 'Up to elevation', 'length'),
  ];
}

function plainLengthsHint() {
  return isLast()
    ? 'Not used: this is the last section.'
    : 'Two numbers, for a river that winds. Left empty, the plains are as long as the channel.';
}

function isLast() {
  return shown.section === items(draft.get(SECTIONS)).length - 1;
}

/** @param {string} at */
function surveyFields(at) {
  return [
    rows(`${at}/points`, 'Points across the valley', [
      ['station', 'length'],
      ['elevation', 'length'],
    ]),
    folded(
      at,
      'Roughness zones, banks, flood plains, levees and blocks',
      rows(
        `${at}/manning`,
        'Roughness of this section',
        [
          ['first station', 'length'],
          ['n', ''],
        ],
        {constant: true},
      ),
      numbers(`${at}/banks`, 'Left and right bank stations', 'length', {
        wide: true,
        hint: 'Two numbers. The channel lies between them, and the flood plains beyond.',
      }),
      numbers(
        `${at}/plain_lengths`,
        'Distance to the next section over the left and right plain',
        'length',
        {wide: true, hint: plainLengthsHint()},
      ),
      ['left', 'right'].map((side) =>
        group(
          `${at}/levees/${side}`,
          `Levee on the ${side}`,
          number(`${at}/levees/${side}/station`, 'Station', 'length'),
          number(`${at}/levees/${side}/elevation`, 'Crest', 'length', {
            hint: 'If above the ground there.',
          }),
        ),
      ),
      list(
        `${at}/ineffective`,
        'ineffective area',
        (item) => [
          ...blockFields(item),
          number(`${item}/transition`, 'Comes to flow within', 'length'),
          flag(`${item}/permanent`, 'Stays still when topped'),
        ],
        () => ({}),
      ),
      list(`${at}/obstructions`, 'obstruction', blockFields, () => ({})),
    ),
  ];
}

/** @param {string} at */
function sectionFields(at) {
  const shape = draft.get(`${at}/shape`);
  return group(
    at,
    '',
    text(`${at}/name`, 'Name'),
    number(`${at}/x`, 'Distance along the river', 'length'),
    kind(at, 'shape', 'Shape', SHAPES),
    shape === 'surveyed'
      ? surveyFields(at)
      : [
          ...(SHAPES[shape] ?? []).slice(1).map((key) => number(`${at}/${key}`, ...SIZES[key])),
          number(`${at}/manning`, 'Own roughness', 'n'),
        ],
    folded(
      `${at}/losses`,
      'Losses up to the next section',
      h(
        'p',
        {class: 'hint wide'},
        isLast()
          ? 'Not used: this is the last section.'
          : 'The share of a change in velocity head that is lost where the flow speeds up or slows down. Left empty, none is.',
      ),
      number(`${at}/contraction`, 'Contraction', '', {hint: 'Often 0.1, or 0.3 at a bridge.'}),
      number(`${at}/expansion`, 'Expansion', '', {hint: 'Often 0.3, or 0.5 at a bridge.'}),
    ),
  );
}

/** Adds a copy of the section shown, halfway to the next or as far beyond the last. */
function addSection() {
  const all = items(draft.get(SECTIONS));
  const [before, own, next] = [-1, 0, 1].map((k) => all[shown.section + k]);
  const copy = isObject(own) ? structuredClone(own) : {x: -1000, shape: 'trapezoidal'};
  const onward = (/** @type {string} */ key) =>
    Number((next ? (copy[key] + next[key]) / 2 : 2 * copy[key] - before?.[key]).toPrecision(10));
  copy.x = Number.isFinite(onward('x')) ? onward('x') : Number(copy.x) + 1000 || 0;
  if (Number.isFinite(onward('bed'))) copy.bed = onward('bed');
  delete copy.name;
  // The new section halves the reach, and so the lengths of its plains.
  if (next && Array.isArray(copy.plain_lengths))
    own.plain_lengths = [
      ...(copy.plain_lengths = items(copy.plain_lengths).map((each) => each / 2)),
    ];
  shown.section = Math.min(shown.section + 1, all.length);
  reshape(SECTIONS, [...all.slice(0, shown.section), copy, ...all.slice(shown.section)]);
}

/** Removes the section shown. The plains of the one before then reach on to the next. */
function removeSection() {
  const all = items(draft.get(SECTIONS));
  const [before, own, next] = [-1, 0, 1].map((k) => all[shown.section + k]);
  if (next && before?.shape === 'surveyed' && (before.plain_lengths || own?.plain_lengths)) {
    const lengths = [0, 1].map(
      (k) =>
        (before.plain_lengths?.[k] ?? own?.x - before.x) +
        (own?.plain_lengths?.[k] ?? next.x - own?.x),
    );
    if (lengths.every(Number.isFinite))
      before.plain_lengths = lengths.map((each) => Number(each.toPrecision(10)));
  }
  reshape(`${SECTIONS}/${shown.section}`, undefined);
}

/** @returns {[string, string][]} */
export function sectionChoices() {
  return items(draft.get(SECTIONS)).map((each, k) => [
    String(k),
    sectionName(each, k, unitsOf(draft.get('/units'))),
  ]);
}

export function channelCard() {
  const choices = sectionChoices();
  shown.section = Math.max(Math.min(shown.section, choices.length - 1), 0);
  const at = `${SECTIONS}/${shown.section}`;
  return card(
    'River',
    button('Import sections…', () => importRiver(true)),
    group(
      '/channel',
      '',
      number('/channel/manning', 'Roughness (Manning’s n)', '', {
        wide: true,
        hint: 'For sections without their own. About 0.03 for a clean river, 0.05 with fields, 0.1 with woods or houses.',
      }),
    ),
    h(
      'div',
      {class: 'sections', 'data-pointer': SECTIONS},
      h('p', {class: 'fault'}),
      h(
        'div',
        {class: 'picker'},
        h('label', {for: 'section'}, `Cross-sections (${choices.length})`),
        select(choices, String(shown.section), (k) => showSectionFields(Number(k)), {
          id: 'section',
          size: Math.min(Math.max(choices.length, 2), 5),
        }),
        h(
          'div',
          {class: 'actions'},
          button('Add one after', addSection, {id: 'section:add'}),
          button('Remove', removeSection, {id: 'section:remove', disabled: choices.length < 3}),
        ),
      ),
      choices.length > 0 && sectionFields(at),
    ),
  );
}
