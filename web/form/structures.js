// Dams with their breaches, and the other structures.

import {card} from '../dom.js';
import {draft, isObject, items} from '../draft.js';
import {bedLine} from '../plot/river.js';
import {heightAt} from '../plot/samples.js';
import {choice, flag, folded, group, kind, list, number, reshape, rows, text} from './fields.js';
import {importLink} from './import.js';

/** @type {Record<string, [string, ...string[]]>} */
const TYPES = {
  dam: [
    'Dam',
    'crest',
    'level',
    'crest_length',
    'crest_coefficient',
    'storage',
    'spillway',
    'breach',
    'flank',
  ],
  weir: ['Weir', 'crest', 'width', 'coefficient', 'flank'],
  gate: ['Gate', 'sill', 'width', 'opening', 'coefficient', 'flank'],
  loss: ['Head loss', 'coefficient'],
};
const MODES = {
  '': 'It does not fail',
  overtopping: 'Overtopping',
  piping: 'Piping',
  instantaneous: 'At once',
};
const ESTIMATES = {
  'froehlich-2008': 'Froehlich 2008',
  'froehlich-1995': 'Froehlich 1995',
  'von-thun-gillette': 'Von Thun and Gillette',
  macdonald: 'MacDonald',
  '': 'None: I give it',
};

/** @param {string} at */
function breachFields(at) {
  const breach = draft.get(at);
  const mode = choice(`${at}/mode`, 'Failure', MODES, {
    choose: (value) =>
      reshape(at, value ? {...(breach ?? {estimate: 'froehlich-2008'}), mode: value} : undefined),
  });
  if (!breach) return group(at, 'Breach', mode);
  const size = [
    number(`${at}/width`, 'Final bottom width', 'length'),
    number(`${at}/side_slope`, 'Side slope', 'across : 1 up'),
    number(`${at}/formation_time`, 'Formation time', 'time'),
  ];
  const given =
    !breach.estimate || ['width', 'side_slope', 'formation_time'].some((key) => key in breach);
  return group(
    at,
    'Breach',
    mode,
    choice(`${at}/estimate`, 'Estimate of its size', ESTIMATES),
    number(`${at}/bottom`, 'Final bottom elevation', 'length'),
    number(`${at}/start/time`, 'Begins at second', 'time'),
    number(`${at}/start/level`, 'Or when the pool reaches', 'length'),
    given && size,
    folded(
      at,
      'More on the breach',
      !given && size,
      breach.mode === 'piping' && number(`${at}/pipe_level`, 'The pipe begins at', 'length'),
      number(`${at}/coefficient`, 'Weir coefficient', 'weir'),
      number(`${at}/side_coefficient`, 'That of the sides', 'weir'),
      number(`${at}/width_factor`, 'Multiply the width by', ''),
      number(`${at}/time_factor`, 'Multiply the time by', ''),
      breach.estimate === 'macdonald' && [
        number(`${at}/embankment/crest_width`, 'Thickness at the crest', 'length'),
        number(`${at}/embankment/upstream_slope`, 'Upstream face', 'across : 1 up'),
        number(`${at}/embankment/downstream_slope`, 'Downstream face', 'across : 1 up'),
        flag(`${at}/embankment/earthfill`, 'Earthfill', true),
      ],
      breach.estimate === 'von-thun-gillette' && [
        flag(`${at}/embankment/erodible`, 'Easily eroded', true),
        flag(`${at}/embankment/cohesive`, 'Cohesive'),
      ],
    ),
  );
}

/** @param {string} at */
function weirFields(at) {
  return [
    number(`${at}/crest`, 'Crest elevation', 'length'),
    number(`${at}/width`, 'Width across the river', 'length'),
    number(`${at}/coefficient`, 'Weir coefficient', 'weir'),
  ];
}

/**
 * @param {string} at
 * @param {string} hint
 */
function flankField(at, hint) {
  return rows(
    `${at}/flank`,
    'Top of the barrier beside it',
    [
      ['station', 'length'],
      ['level', 'length'],
    ],
    {constant: true, hint: `Water flows over this and over higher ground. ${hint}`},
  );
}

/**
 * The flank of a weir or gate that is given none: level with the crest, or with the highest lip.
 * @param {Json} structure
 * @returns {number | undefined}
 */
function usualFlank(structure) {
  const {type, crest, sill, opening} = structure ?? {};
  const heights = Array.isArray(opening) ? opening.map((row) => row?.[1]) : [opening];
  const top = type === 'weir' ? crest : type === 'gate' ? sill + Math.max(...heights) : undefined;
  return Number.isFinite(top) ? Number(top.toPrecision(12)) : undefined;
}

/** The flank that the form last gave each structure. It follows the crest until it is edited. */
const suggested = new WeakMap();

/** Gives every weir and gate a flank, so that none has walls of endless height. */
export function suggestFlanks() {
  items(draft.get('/structures')).forEach((structure, k) => {
    const pointer = `/structures/${k}/flank`;
    const field = /** @type {HTMLTextAreaElement | null} */ (document.getElementById(pointer));
    if (!isObject(structure) || (field && field === document.activeElement)) return;
    if ('flank' in structure && structure.flank !== suggested.get(structure)) return;
    const flank = usualFlank(structure);
    suggested.set(structure, flank);
    if (flank === structure.flank) return;
    draft.set(pointer, flank);
    if (field) field.value = String(flank ?? '');
  });
}

/** @type {Record<string, (at: string) => import('../dom.js').Leaf[]>} */
const FIELDS = {
  dam: (at) => [
    number(`${at}/crest`, 'Crest elevation', 'length'),
    number(`${at}/level`, 'Pool level at the start', 'length'),
    number(`${at}/crest_length`, 'Length of the crest', 'length'),
    rows(
      `${at}/storage`,
      'Storage',
      [
        ['level', 'length'],
        ['volume', 'volume'],
      ],
      {
        hint: 'Leave it empty if the sections cover the reservoir.',
        more: importLink(`${at}/storage`, 'storage'),
      },
    ),
    breachFields(`${at}/breach`),
    folded(
      at,
      draft.get(`${at}/spillway`) ? 'Spillway (it has one)' : 'Spillway',
      group(
        `${at}/spillway`,
        '',
        weirFields(`${at}/spillway`),
        rows(
          `${at}/spillway/table`,
          'Or its rating',
          [
            ['level', 'length'],
            ['discharge', 'discharge'],
          ],
          {more: importLink(`${at}/spillway/table`, 'rating')},
        ),
      ),
      number(`${at}/crest_coefficient`, 'Coefficient of the dam’s crest', 'weir'),
      flankField(at, 'Leave it empty if the dam closes the valley.'),
    ),
  ],
  weir: (at) => [...weirFields(at), flankField(at, 'At first it is level with the crest.')],
  gate: (at) => [
    number(`${at}/sill`, 'Sill elevation', 'length'),
    number(`${at}/width`, 'Width across the river', 'length'),
    number(`${at}/coefficient`, 'Discharge coefficient', ''),
    rows(
      `${at}/opening`,
      'Opening',
      [
        ['time', 'time'],
        ['height', 'length'],
      ],
      {constant: true},
    ),
    flankField(at, 'It is the gate’s top too. At first it is level with the open gate’s lip.'),
  ],
  loss: (at) => [number(`${at}/coefficient`, 'Loss', 'velocity heads')],
};

/**
 * A name that no item of a list has yet.
 * @param {string} pointer
 * @param {string} noun
 */
export function freshName(pointer, noun) {
  const taken = new Set(items(draft.get(pointer)).map((each) => each?.name));
  let k = taken.size + 1;
  while (taken.has(`${noun} ${k}`)) k++;
  return `${noun} ${k}`;
}

/** A quarter of the way down the river, and ten metres high. */
function freshDam() {
  const bed = bedLine(draft.scenario);
  const x = Math.round(0.75 * bed[0]?.[0] + 0.25 * bed[bed.length - 1]?.[0]) || 0;
  const crest =
    Math.round(heightAt(bed, x) + (draft.get('/units') === 'us' ? 33 : 10)) || undefined;
  return {
    type: 'dam',
    name: freshName('/structures', 'Dam'),
    x,
    crest,
    level: crest,
    breach: {mode: 'overtopping', estimate: 'froehlich-2008'},
  };
}

export function structuresCard() {
  return card(
    'Dams and structures',
    null,
    list(
      '/structures',
      'dam or structure',
      (at) => [
        text(`${at}/name`, 'Name'),
        kind(at, 'type', 'Kind', TYPES),
        number(`${at}/x`, 'Distance along the river', 'length'),
        ...(FIELDS[draft.get(`${at}/type`)]?.(at) ?? []),
        !draft.get(`${at}/storage`) &&
          flag(`${at}/step`, 'Keep the section on each side right up to it'),
      ],
      freshDam,
    ),
  );
}
