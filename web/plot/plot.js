// A line plot on Chart.js, with values under the pointer and zoom, by mouse or by keyboard.

import {button, fill, h} from '../dom.js';
import {figure} from '../format.js';
import {drawMarks} from './marks.js';
import {nearest, visiblePoints} from './samples.js';

/** @typedef {import('./marks.js').Mark} Mark */

/**
 * @typedef {object} Series
 * @property {string} name empty to leave it out of the legend
 * @property {ArrayLike<number>} x rising, unless it is an outline
 * @property {ArrayLike<number | null>} y
 * @property {string} colour
 * @property {string} [fill] the colour below it, or within an outline
 * @property {boolean} [outline]
 * @property {boolean} [dashed]
 * @property {boolean} [faint] the edge of a band, whose fill reaches to the next series
 * @property {boolean} [closed] an outline that is filled within, and not below
 */

/**
 * @typedef {object} Axis
 * @property {string} name
 * @property {string} unit
 * @property {number} [size] of that unit in the data's own
 * @property {(value: number) => string} [text] for a value under the pointer
 * @property {number[]} [range] that it spans at least
 */

/**
 * With as many decimals as the step between ticks needs.
 * @param {number} value
 * @param {number} index
 * @param {{value: number}[]} ticks
 */
function tickText(value, index, ticks) {
  const step = ticks.length > 1 ? ticks[1].value - ticks[0].value : 1;
  return figure(value, Math.min(Math.max(Math.ceil(-Math.log10(step) - 1e-6), 0), 8));
}

export class Plot {
  /**
   * @param {string} name
   * @param {AbortSignal} signal ends it
   */
  constructor(name, signal) {
    /** @type {Series[]} */
    this.series = [];
    /** @type {Mark[]} */
    this.marks = [];
    /** @type {{x: Axis, y: Axis}} */
    this.axes = {x: {name: '', unit: ''}, y: {name: '', unit: ''}};
    /** @type {number[] | undefined} */
    this.zoom = undefined;
    /** @type {number | undefined} */
    this.cursor = undefined;
    this.canvas = h('canvas', {'aria-hidden': 'true'});
    this.band = h('div', {class: 'band', hidden: true});
    this.legend = h('figcaption');
    this.reset = button('Show all', () => this.zoomTo(undefined), {class: 'reset', hidden: true});
    this.frame = h(
      'div',
      {
        class: 'frame',
        tabindex: 0,
        role: 'application',
        'aria-label': `${name}. Arrow keys read values; plus, minus and zero zoom.`,
      },
      this.canvas,
      this.band,
    );
    this.element = h(
      'figure',
      {class: 'plot', 'data-name': name},
      this.frame,
      this.reset,
      this.legend,
    );
    /** @type {Chart | undefined} */
    this.chart = undefined;
    this.signal = signal;
    this.listen();
    signal.addEventListener('abort', () => this.chart?.destroy());
  }

  /**
   * @param {Series[]} series those that come first lie on top
   * @param {Axis} x
   * @param {Axis} y
   * @param {Mark[]} [marks]
   */
  show(series, x, y, marks = []) {
    Object.assign(this, {series, marks, axes: {x, y}});
    this.draw();
  }

  extent() {
    const ends = this.series.flatMap(({x, outline}) =>
      outline ? Array.from(x) : [x[0], x[x.length - 1]],
    );
    const all = [...ends, ...(this.axes.x.range ?? [])].filter(Number.isFinite);
    return all.length
      ? [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))]
      : [0, 1];
  }

  createChart() {
    const axis = (/** @type {number} */ maxTicksLimit) => ({
      type: 'linear',
      title: {display: true},
      grid: {color: '#e9edf0'},
      ticks: {
        maxRotation: 0,
        includeBounds: false,
        maxTicksLimit,
        autoSkipPadding: 6,
        callback: tickText,
      },
    });
    return new Chart(this.canvas, {
      type: 'line',
      data: {datasets: []},
      options: {
        animation: false,
        parsing: false,
        events: [],
        maintainAspectRatio: false,
        elements: {point: {radius: 0}},
        scales: {x: axis(11), y: axis(7)},
        layout: {padding: {top: 16, right: 4}},
        plugins: {
          legend: {display: false},
          tooltip: {enabled: false},
          filler: {drawTime: 'beforeDatasetDraw'},
        },
      },
      plugins: [{afterDatasetsDraw: () => this.chart && drawMarks(this.chart, this.marks)}],
    });
  }

  draw() {
    if (this.signal.aborted) return;
    const chart = (this.chart ??= this.createChart());
    const view = this.zoom ?? this.extent();
    const [sizeX, sizeY] = [this.axes.x.size ?? 1, this.axes.y.size ?? 1];
    const datasets = this.series.map((series) => ({
      data: visiblePoints(series, view, Math.max(this.frame.clientWidth, 600)).map((i) => ({
        x: series.x[i] / sizeX,
        y: (series.y[i] ?? NaN) / sizeY,
      })),
      borderColor: series.colour,
      borderWidth: series.faint ? 0.4 : 1.6,
      borderDash: series.dashed ? [5, 4] : [],
      borderJoinStyle: 'round',
      backgroundColor: series.fill,
      fill: series.fill ? (series.closed ? 'shape' : series.faint ? '+1' : 'start') : false,
    }));
    // Chart.js keeps what it has worked out for a dataset as long as that is the same object.
    chart.data.datasets = datasets.map((each, k) =>
      Object.assign(chart.data.datasets[k] ?? {}, each),
    );
    const {x, y} = chart.options.scales;
    const range = this.zoom ? [] : (this.axes.y.range ?? []);
    Object.assign(x, {min: view[0] / sizeX, max: view[1] / sizeX});
    Object.assign(y, {suggestedMin: range[0], suggestedMax: range[1]});
    x.title.text = `${this.axes.x.name} (${this.axes.x.unit})`;
    y.title.text = `${this.axes.y.name} (${this.axes.y.unit})`;
    chart.update('none');
    this.reset.hidden = !this.zoom;
    this.readOut();
  }

  /** Fills the legend, with each series' sample that is nearest to the cursor. */
  readOut() {
    const {cursor, axes} = this;
    const lines = this.series.filter((series) => series.name);
    const lead = lines.find((series) => !series.outline && series.x.length > 0);
    const place = cursor === undefined || !lead ? undefined : lead.x[nearest(lead.x, cursor)];
    const text = (/** @type {Axis} */ axis, /** @type {number | null} */ value) =>
      value === null ? '–' : (axis.text?.(value) ?? `${figure(value)} ${axis.unit}`);
    fill(
      this.legend,
      lines.map((series) => {
        const key = h('i', {class: series.faint ? 'faint' : series.dashed && 'dashed'});
        key.style.color = series.colour;
        const {x, y} = series;
        const within =
          place !== undefined && !series.outline && place >= x[0] && place <= x[x.length - 1];
        return h(
          'span',
          {},
          key,
          series.name,
          within && h('b', {}, text(axes.y, y[nearest(x, place)])),
        );
      }),
      place !== undefined && h('span', {class: 'place'}, 'at', h('b', {}, text(axes.x, place))),
    );
    this.showBand(place, place);
  }

  /**
   * @param {number | undefined} from
   * @param {number | undefined} to
   */
  showBand(from, to) {
    this.band.hidden = from === undefined;
    if (!this.chart || from === undefined || to === undefined) return;
    const {scales, chartArea: area} = this.chart;
    const [a, b] = [from, to].map((x) => scales.x.getPixelForValue(x / (this.axes.x.size ?? 1)));
    Object.assign(this.band.style, {
      left: `${Math.min(a, b)}px`,
      width: `${Math.abs(b - a)}px`,
      top: `${area.top}px`,
      height: `${area.bottom - area.top}px`,
    });
  }

  /** @param {number[] | undefined} view */
  zoomTo(view) {
    const [least, most] = this.extent();
    const [from, to] = view ? [Math.max(view[0], least), Math.min(view[1], most)] : [least, most];
    if (to - from < 1e-5 * (most - least)) return;
    this.zoom = from > least || to < most ? [from, to] : undefined;
    this.draw();
  }

  /** @param {PointerEvent} event */
  placeOf(event) {
    const pixel = event.clientX - this.frame.getBoundingClientRect().left;
    const [from, to] = this.zoom ?? this.extent();
    const x = (this.chart?.scales.x.getValueForPixel(pixel) ?? 0) * (this.axes.x.size ?? 1);
    return Math.min(Math.max(x, from), to);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const [from, to] = this.zoom ?? this.extent();
    const here = this.cursor ?? from;
    const step = (to - from) / (event.shiftKey ? 10 : 100);
    const moved = {ArrowLeft: here - step, ArrowRight: here + step, Home: from, End: to}[event.key];
    const scale = {'+': 0.5, '=': 0.5, '-': 2, 0: 1e9}[event.key];
    if (event.ctrlKey || event.metaKey || (moved === undefined && !scale)) return;
    event.preventDefault();
    this.legend.setAttribute('aria-live', 'polite');
    this.cursor = Math.min(Math.max(moved ?? here, from), to);
    if (scale) this.zoomTo([here - (scale * (to - from)) / 2, here + (scale * (to - from)) / 2]);
    else this.readOut();
  }

  listen() {
    /** @type {{x: number, pixel: number} | undefined} */
    let start;
    const leave = () => {
      start = this.cursor = undefined;
      this.readOut();
    };
    this.frame.addEventListener('pointerdown', (event) => {
      start = {x: (this.cursor = this.placeOf(event)), pixel: event.clientX};
      this.frame.setPointerCapture(event.pointerId);
      this.readOut();
    });
    this.frame.addEventListener('pointermove', (event) => {
      this.cursor = this.placeOf(event);
      this.readOut();
      if (start) this.showBand(start.x, this.cursor);
    });
    this.frame.addEventListener('pointerup', (event) => {
      const ends = start &&
        Math.abs(event.clientX - start.pixel) > 8 && [start.x, this.placeOf(event)];
      start = undefined;
      if (ends) this.zoomTo(ends.sort((a, b) => a - b));
    });
    this.frame.addEventListener(
      'pointerleave',
      (event) => event.pointerType === 'mouse' && leave(),
    );
    this.frame.addEventListener('pointercancel', leave);
    this.frame.addEventListener('blur', leave);
    this.frame.addEventListener('dblclick', () => this.zoomTo(undefined));
    this.frame.addEventListener('keydown', (event) => this.press(event));
  }
}
