// The live drawing of the draft.

import {card} from '../dom.js';
import {draft, items} from '../draft.js';
import {unitsOf} from '../format.js';
import {distanceAxis, levelAxis} from '../plot/axes.js';
import {Plot} from '../plot/plot.js';
import {GROUND, WATER, bedLine, marksOf, poolOf, seriesOf} from '../plot/river.js';
import {heightAt, rangeOf} from '../plot/samples.js';
import {showSection} from '../plot/section.js';
import {shown} from './channel.js';

/**
 * The still water that the draft names, as stretches with a level: pools behind dams, and zones.
 * @param {number[][]} bed
 */
function stillWater(bed) {
  const {structures, initial} = draft.scenario;
  const [first, last] = rangeOf(bed.map(([x]) => x));
  const dams = items(structures)
    .filter((each) => each?.type === 'dam' && !each.storage)
    .map((dam) => {
      const above = bed.filter(([x, z]) => x < dam.x && z > dam.level).at(-1)?.[0];
      return {
        from: rangeOf([
          first,
          above,
          ...items(structures)
            .map((each) => each?.x)
            .filter((x) => x < dam.x),
        ])[1],
        to: dam.x,
        level: dam.level,
      };
    });
  return [...items(initial).map((zone) => ({from: first, to: last, ...zone})), ...dams].filter(
    ({from, to, level}) => from < to && Number.isFinite(level),
  );
}

/** @param {AbortSignal} signal */
export function preview(signal) {
  const [profile, section] = [new Plot('Long profile', signal), new Plot('Cross-section', signal)];

  function draw() {
    const {scenario} = draft;
    const units = unitsOf(scenario.units);
    const bed = bedLine(scenario);
    const water = stillWater(bed);
    const chosen = items(scenario.channel?.sections)[shown.section];
    const marks = marksOf(scenario, true);
    const wet = water.map(({from, to, level}, k) =>
      seriesOf(
        Array.from({length: 201}, (_, i) => from + ((to - from) * i) / 200).map((x) => [
          x,
          heightAt(bed, x) < level ? level : NaN,
        ]),
        {name: k ? '' : 'Water at the start', ...WATER},
      ),
    );
    profile.show(
      [
        seriesOf(bed, {name: 'Bed', ...GROUND}),
        ...wet,
        ...poolOf(scenario, (dam) => dam.level ?? dam.spillway?.crest ?? dam.crest),
      ],
      distanceAxis(units),
      {
        ...levelAxis('Elevation', units),
        range: rangeOf([...marks.map((mark) => mark.top), ...bed.map(([, z]) => z)]),
      },
      marks,
    );
    showSection(section, chosen, units, {
      level: water.filter(({from, to}) => chosen?.x >= from && chosen?.x < to).at(-1)?.level,
    });
  }

  return {
    draw,
    cards: [
      card('Long profile', null, profile.element),
      card('The chosen cross-section', null, section.element),
    ],
  };
}
