// The water along the river and in a cross-section, at a time that can be played or chosen.

import {get, withQuery} from '../api.js';
import {attempt, button, card, h, labelled, pause, select} from '../dom.js';
import {items} from '../draft.js';
import {span} from '../format.js';
import {distanceAxis, fieldAxis} from '../plot/axes.js';
import {bandOf} from '../plot/band.js';
import {COLOURS} from '../plot/colours.js';
import {Plot} from '../plot/plot.js';
import {GROUND, WATER, marksOf, poolOf} from '../plot/river.js';
import {nearest, rangeOf} from '../plot/samples.js';
import {sectionName, showSection} from '../plot/section.js';
import {Frames} from './frames.js';

const FRAME_MILLISECONDS = 60;

/**
 * The level at x, between the two nearest points if both are wet; undefined where it is dry.
 * @param {ArrayLike<number>} xs
 * @param {ArrayLike<number>} levels
 * @param {ArrayLike<number>} depths
 * @param {number} x
 * @param {number[]} structures their places, across which no level is interpolated
 */
function levelAt(xs, levels, depths, x, structures) {
  const i = nearest(xs, x + 1e-9 * (xs[1] - xs[0]));
  const other = x < xs[i] ? i - 1 : i + 1;
  if (!(depths[i] > 0)) return undefined;
  if (!(depths[other] > 0) || structures.some((at) => (at - xs[i]) * (at - xs[other]) <= 0))
    return levels[i];
  return levels[i] + ((levels[other] - levels[i]) * (x - xs[i])) / (xs[other] - xs[i]);
}

export class Surface {
  /** @param {import('./job.js').Context} context */
  constructor(context) {
    const {scenario, units, signal} = (this.context = context);
    this.frames = new Frames(context);
    this.along = new Plot('Water surface', signal);
    this.across = new Plot('Cross-section', signal);
    /** @type {import('./frames.js').Frame | undefined} */
    this.frame = undefined;
    /** @type {Json} */
    this.envelope = undefined;
    /** @type {Json} the ensemble's envelope */
    this.ranges = undefined;
    /** @type {Json} the level pool's hydrograph */
    this.pool = undefined;
    this.field = 'level';
    this.section = Math.floor(scenario.channel.sections.length / 2);
    /** Until the user chooses a time, the latest is shown. */
    this.following = true;
    /** @type {object | undefined} a token of the playing that goes on */
    this.playing = undefined;
    this.clock = h('output');
    this.play = button('Play', () => this.toggle(), {class: 'accent'});
    this.slider = h('input', {
      type: 'range',
      min: 0,
      max: 0,
      value: 0,
      'aria-label': 'Time',
      oninput: () => {
        this.following = false;
        attempt(() => this.seek(this.slider.valueAsNumber));
      },
    });
    const choose = (/** @type {object} */ change) => Object.assign(this, change).draw();
    this.alongCard = card(
      'Along the river',
      labelled(
        'Show',
        select(
          [
            ['level', 'Water surface'],
            ['depth', 'Depth'],
            ['discharge', 'Discharge'],
            ['velocity', 'Velocity'],
          ],
          this.field,
          (field) => choose({field}),
        ),
      ),
      this.along.element,
      h('div', {class: 'player'}, this.play, this.slider, this.clock),
    );
    this.acrossCard = card(
      'In a cross-section',
      select(
        items(scenario.channel.sections).map((each, k) => [String(k), sectionName(each, k, units)]),
        String(this.section),
        (k) => choose({section: Number(k)}),
        {'aria-label': 'Cross-section'},
      ),
      this.across.element,
      items(scenario.channel.sections).some((each) => each.levees?.left || each.levees?.right) &&
        h(
          'p',
          {class: 'hint'},
          'Behind a levee only the peak is drawn, not the water at the time chosen. A gauge’s hydrograph has that.',
        ),
    );
  }

  draw() {
    const {
      frame,
      envelope,
      field,
      context: {scenario, units},
    } = this;
    if (!frame) return;
    const {x, bed, fields} = frame;
    const level = field === 'level';
    const peak = envelope?.[`max_${field}`];
    const values = level
      ? Array.from(fields.level, (z, i) => (fields.depth[i] > 0 ? z : null))
      : fields[field];
    const pool = level
      ? poolOf(
          scenario,
          () => this.pool?.structures[0].headwater[nearest(this.pool.time, frame.time)],
        )
      : [];
    const marks = marksOf(scenario, level);
    this.along.show(
      [
        ...(level ? [{name: 'Bed', x, y: bed, ...GROUND}] : []),
        {
          name: level ? 'Water' : 'Now',
          x,
          y: values,
          ...WATER,
          fill: level || field === 'depth' ? WATER.fill : undefined,
        },
        ...(peak ? [{name: 'Peak', x, y: peak, colour: COLOURS.peak, dashed: true}] : []),
        ...bandOf(this.ranges?.x, this.ranges?.[`max_${field}`], COLOURS.peak, true),
        ...pool,
      ],
      distanceAxis(units),
      {
        ...fieldAxis(field, units),
        range: level ? rangeOf([bed[0], ...marks.map((mark) => mark.top)]) : [0, 0],
      },
      marks,
    );
    const section = scenario.channel.sections[this.section];
    const structures = items(scenario.structures).map((each) => each.x);
    showSection(this.across, section, units, {
      level: levelAt(x, fields.level, fields.depth, section.x, structures),
      peak: envelope && levelAt(x, envelope.max_level, envelope.max_depth, section.x, structures),
      plains: ['left', 'right'].map(
        (side) => envelope?.[`max_${side}_level`]?.[nearest(x, section.x)],
      ),
    });
    this.clock.textContent = span(frame.time);
    this.slider.setAttribute('aria-valuetext', span(frame.time));
  }

  /** @param {number} k */
  async seek(k) {
    this.slider.valueAsNumber = k;
    const frame = await this.frames.at(k);
    if (this.slider.valueAsNumber !== k) return;
    this.frame = frame;
    this.draw();
  }

  async toggle() {
    const token = (this.playing = this.playing ? undefined : {});
    this.following = false;
    this.play.textContent = token ? 'Pause' : 'Play';
    if (!token) return;
    try {
      if (this.slider.value === this.slider.max) await this.seek(0);
      while (
        this.playing === token &&
        this.slider.value !== this.slider.max &&
        !this.context.signal.aborted
      ) {
        await Promise.all([pause(FRAME_MILLISECONDS), this.seek(this.slider.valueAsNumber + 1)]);
      }
    } finally {
      if (this.playing === token) await this.toggle();
    }
  }

  /**
   * @param {number} seconds how far the job has come
   * @param {Json} [envelope] once it has succeeded
   */
  async update(seconds, envelope) {
    const {id, scenario, signal} = this.context;
    const dam = items(scenario.structures).find((each) => each.storage);
    if (dam)
      this.pool = await get(
        withQuery(`jobs/${id}/hydrographs`, {gauge: dam.name, max_points: 1000}),
        signal,
      );
    const {times} = this.frames;
    const last = Math.max(times.filter((time) => time <= seconds).length - 1, 0);
    this.slider.max = String(last);
    this.envelope = envelope;
    // A finished run opens when its flood is at its height halfway down, and not when it has gone.
    const telling = envelope?.peak_time[envelope.x.length >> 1];
    await this.seek(
      !this.following ? this.slider.valueAsNumber : telling ? nearest(times, telling) : last,
    );
    if (envelope) attempt(() => this.frames.prefetch());
  }
}
