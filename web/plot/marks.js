// Draws gauges and structures over a plot along the river.

import {COLOURS} from './colours.js';

/**
 * A gauge's place or, with `top`, a structure.
 * @typedef {{x: number, name: string, top?: number}} Mark
 */

/**
 * @param {Chart} chart
 * @param {Mark[]} marks
 */
export function drawMarks(chart, marks) {
  const {ctx, chartArea: area, scales} = chart;
  let free = -Infinity;
  ctx.save();
  ctx.font = '12px system-ui, sans-serif';
  for (const mark of [...marks].sort((a, b) => a.x - b.x)) {
    const x = scales.x.getPixelForValue(mark.x);
    if (!(x >= area.left - 1 && x <= area.right + 1)) continue;
    const solid = mark.top !== undefined;
    const top = solid ? scales.y.getPixelForValue(mark.top ?? 0) : area.top;
    ctx.strokeStyle = ctx.fillStyle = solid ? COLOURS.dam : COLOURS.mark;
    ctx.lineWidth = solid ? 5 : 1;
    ctx.setLineDash(solid ? [] : [2, 3]);
    ctx.beginPath();
    ctx.moveTo(x, Math.min(Math.max(top, area.top), area.bottom));
    ctx.lineTo(x, area.bottom);
    ctx.stroke();
    const text = mark.name.slice(0, 24);
    const {width} = ctx.measureText(text);
    const left = Math.min(Math.max(x - width / 2, area.left + 2), area.right - width - 2);
    if (left > free) {
      ctx.fillText(text, left, area.top - 5);
      free = left + width + 6;
    }
  }
  ctx.restore();
}
