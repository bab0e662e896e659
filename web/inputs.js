// The inputs of an ensemble, in plain words.

import {at, items} from './draft.js';

/** @type {Record<string, string>} */
const WORDS = {width_factor: 'width', time_factor: 'formation time', manning: 'roughness'};

/**
 * @param {Json} scenario
 * @param {string} path
 */
export function inputName(scenario, path) {
  const [, owner, rest] = /^(\/(?:structures|inflows)\/\d+)(\/.*)$/.exec(path) ?? [];
  const name = owner && at(scenario, `${owner}/name`);
  if (name)
    return `${name}: ${rest
      .split('/')
      .slice(1)
      .map((key) => WORDS[key] ?? key.replace('_', ' '))
      .join(' ')}`;
  const known = {
    '/channel/manning': 'Roughness',
    '/channel/sections/*/manning': 'Roughness of the sections',
    '/upstream/value': `Upstream ${scenario.upstream?.type}`,
    '/downstream/value': `Downstream ${scenario.downstream?.type}`,
  };
  return known[/** @type {keyof known} */ (path)] ?? path;
}

/**
 * What is most often varied in such a scenario, with ranges to start from.
 * @param {Json} scenario
 * @returns {Json[]}
 */
export function usualInputs(scenario) {
  const scaled = (/** @type {string} */ path) => ({
    path,
    factor: true,
    distribution: 'triangular',
    min: 0.7,
    mode: 1,
    max: 1.3,
  });
  const structures = items(scenario.structures);
  const sections = items(scenario.channel?.sections);
  return [
    ...structures.map(
      (each, k) =>
        each?.breach &&
        each.breach.mode !== 'instantaneous' && {
          path: `/structures/${k}/breach`,
          distribution: 'wahl',
        },
    ),
    sections.some((each) => each?.manning === undefined) && scaled('/channel/manning'),
    sections.some((each) => each?.manning !== undefined) && scaled('/channel/sections/*/manning'),
    scenario.upstream?.type === 'discharge' && scaled('/upstream/value'),
    ...structures.map((each, k) => each?.storage && scaled(`/structures/${k}/storage`)),
    ...structures.map(
      (each, k) =>
        Number.isFinite(each?.level) && {
          path: `/structures/${k}/level`,
          distribution: 'uniform',
          min: each.level - 1,
          max: each.level,
        },
    ),
  ].filter(Boolean);
}
