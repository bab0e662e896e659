// A job's profiles as the frames of a film, fetched as they are needed.

import {get} from '../api.js';

const MOST_FRAMES = 300;
/** How many numbers may be kept before the oldest frames are let go. */
const ROOM = 2e7;

/**
 * @typedef {object} Frame
 * @property {number} time
 * @property {number[]} x
 * @property {number[]} bed
 * @property {Record<string, Float64Array>} fields
 */

/**
 * The times of the scenario's profiles, or an even choice of them.
 * @param {Json} scenario
 * @returns {number[]}
 */
function frameTimes({duration, output = {}}) {
  const interval = output.profile_interval ?? duration / 100;
  const given =
    output.profile_times ??
    Array.from({length: Math.ceil(duration / interval - 1e-9)}, (_, k) => k * interval);
  const stride = Math.ceil(given.length / MOST_FRAMES);
  return [
    ...given.filter(
      (/** @type {number} */ time, /** @type {number} */ k) => k % stride === 0 && time < duration,
    ),
    duration,
  ];
}

export class Frames {
  /** @param {import('./job.js').Context} context */
  constructor({id, scenario, signal}) {
    this.times = frameTimes(scenario);
    this.path = `jobs/${id}/profiles`;
    this.signal = signal;
    /** @type {Map<number, Frame>} */
    this.kept = new Map();
    /** @type {Frame | undefined} */
    this.first = undefined;
  }

  /**
   * The k-th frame; the latest if the job has not come so far, and none if it has not begun.
   * @param {number} k
   */
  async at(k) {
    const kept = this.kept.get(k);
    if (kept) return kept;
    const {
      x,
      bed,
      profiles: [profile],
    } = await get(`${this.path}?digits=8&time=${this.times[k]}`, this.signal);
    if (!profile) return undefined;
    const fields = Object.fromEntries(
      ['level', 'depth', 'discharge', 'velocity'].map((name) => [
        name,
        Float64Array.from(profile[name]),
      ]),
    );
    const frame = {x: this.first?.x ?? x, bed: this.first?.bed ?? bed, time: profile.time, fields};
    this.first ??= frame;
    if (Math.abs(frame.time - this.times[k]) <= 1e-9 * this.times[k]) this.kept.set(k, frame);
    if (this.kept.size * 4 * x.length > ROOM)
      this.kept.delete(Number(this.kept.keys().next().value));
    return frame;
  }

  /** Fetches them all, if there is room, so that playing need not wait. */
  async prefetch() {
    for (
      let k = 0;
      k < this.times.length && this.times.length * 4 * (this.first?.x.length ?? ROOM) <= ROOM;
      k++
    )
      await this.at(k);
  }
}
