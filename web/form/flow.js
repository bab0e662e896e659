// The water at the start, at the two ends, and from the side.

import {card} from '../dom.js';
import {draft} from '../draft.js';
import {choice, folded, group, kind, list, number, reshape, rows, text} from './fields.js';
import {importLink} from './import.js';

/** @type {Record<string, [string, ...string[]]>} */
const BOUNDARIES = {
  discharge: ['A given discharge', 'value', 'depth'],
  level: ['A given level', 'value'],
  depth: ['A given depth', 'value'],
  normal_depth: ['The river runs on evenly', 'slope'],
  rating: ['A rating curve', 'table'],
  critical_depth: ['A free overfall'],
  open: ['Open to waves'],
  wall: ['Closed'],
};

/**
 * @param {string} pointer
 * @param {string} label
 * @param {string} quantity discharge, level or depth
 */
function series(pointer, label, quantity) {
  return rows(
    pointer,
    label,
    [
      ['time', 'time'],
      ['value', quantity === 'discharge' ? quantity : 'length'],
    ],
    {constant: true, more: importLink(pointer, 'series', quantity)},
  );
}

/**
 * @param {string} at
 * @param {string} title
 * @param {string} usual
 */
function boundaryFields(at, title, usual) {
  const type = draft.get(`${at}/type`);
  return group(
    at,
    title,
    kind(at, 'type', 'Condition', {'': [usual], ...BOUNDARIES}),
    type === 'discharge' && [
      series(`${at}/value`, 'Discharge', 'discharge'),
      folded(at, 'If it enters faster than a wave', series(`${at}/depth`, 'Its depth', 'depth')),
    ],
    (type === 'level' || type === 'depth') &&
      series(`${at}/value`, type === 'level' ? 'Level' : 'Depth', type),
    type === 'normal_depth' && number(`${at}/slope`, 'Slope beyond the end', 'fall per length'),
    type === 'rating' &&
      rows(
        `${at}/table`,
        'Rating',
        [
          ['level', 'length'],
          ['discharge', 'discharge'],
        ],
        {more: importLink(`${at}/table`, 'rating')},
      ),
  );
}

/** @param {string} at */
function zoneFields(at) {
  /** @type {(key: string, label: string, unit: string) => HTMLElement} */
  const along = (key, label, unit) =>
    Array.isArray(draft.get(`${at}/${key}`))
      ? rows(
          `${at}/${key}`,
          label,
          [
            ['distance', 'length'],
            ['value', unit],
          ],
          {constant: true},
        )
      : number(`${at}/${key}`, label, unit);
  return [
    number(`${at}/from`, 'From', 'length'),
    number(`${at}/to`, 'To', 'length'),
    along('level', 'Level', 'length'),
    along('depth', 'Or depth', 'length'),
    along('discharge', 'Discharge', 'discharge'),
  ];
}

function initialFields() {
  const zoned = Array.isArray(draft.get('/initial'));
  return group(
    '/initial',
    'At the start',
    choice(
      '/initial',
      'The river is',
      {steady: 'In steady flow', dry: 'Dry', zones: 'As given, stretch by stretch'},
      {
        chosen: zoned ? 'zones' : String(draft.get('/initial') ?? 'steady'),
        choose: (value) => reshape('/initial', value === 'zones' ? [{}] : value),
      },
    ),
    zoned && list('/initial', 'stretch', zoneFields, () => ({})),
  );
}

export function flowCard() {
  return card(
    'Flow',
    null,
    boundaryFields('/upstream', 'Upstream end', 'Nothing flows in'),
    boundaryFields('/downstream', 'Downstream end', 'The water runs off'),
    initialFields(),
    group(
      '/inflows',
      'From the side',
      list(
        '/inflows',
        'tributary',
        (at) => [
          text(`${at}/name`, 'Name'),
          number(`${at}/x`, 'Joins at', 'length'),
          series(`${at}/discharge`, 'Discharge', 'discharge'),
          folded(
            at,
            'Or spread along a stretch',
            number(`${at}/from`, 'From', 'length'),
            number(`${at}/to`, 'To', 'length'),
          ),
        ],
        () => ({}),
      ),
    ),
  );
}
