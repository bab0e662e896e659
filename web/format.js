// Numbers, times and units as people read and type them.

/** @typedef {Record<string, string>} Units */

/**
 * @param {unknown} system
 * @returns {Units}
 */
export function unitsOf(system) {
  const [length, volume] = system === 'us' ? ['ft', 'acre-ft'] : ['m', 'm³'];
  return {
    length,
    volume,
    discharge: `${length}³/s`,
    velocity: `${length}/s`,
    time: 's',
    acceleration: `${length}/s²`,
    weir: `${length}^½/s`,
  };
}

/**
 * With thousands set off by a thin space, which no reader takes for a decimal mark.
 * @param {number | null | undefined} value
 * @param {number} [decimals] by default as many as show four figures
 */
export function figure(value, decimals) {
  if (typeof value !== 'number' || !Number.isFinite(value)) return '–';
  const size = Math.abs(value);
  const shown =
    decimals ?? (size < 1e-4 ? 0 : Math.min(Math.max(3 - Math.floor(Math.log10(size)), 0), 4));
  const [whole, fraction] = size.toFixed(shown).split('.');
  const grouped = whole.length > 4 ? whole.replace(/\B(?=(\d{3})+$)/g, '\u202f') : whole;
  const rest = decimals === undefined ? fraction?.replace(/0+$/, '') : fraction;
  const text = rest ? `${grouped}.${rest}` : grouped;
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

/**
 * In its two largest units, never rounded up: a flood must not seem to come later than it does.
 * @param {number | null | undefined} seconds
 * @returns {string}
 */
export function span(seconds) {
  if (typeof seconds !== 'number' || !Number.isFinite(seconds)) return '–';
  if (seconds < 0) return `−${span(-seconds)}`;
  /** @type {[number, string][]} */
  const sizes = [
    [86400, 'd'],
    [3600, 'h'],
    [60, 'min'],
    [1, 's'],
  ];
  const whole = seconds + 1e-6;
  const k = sizes.findIndex(([size]) => whole >= size);
  if (k < 0 || k === 3) return `${Math.floor(100 * whole) / 100} s`;
  const rest = Math.floor((whole % sizes[k][0]) / sizes[k + 1][0]);
  return `${Math.floor(whole / sizes[k][0])} ${sizes[k][1]}${rest ? ` ${rest} ${sizes[k + 1][1]}` : ''}`;
}

/**
 * The unit in which to show times up to `duration`.
 * @param {number} duration
 */
export function timeUnit(duration) {
  if (duration > 5 * 86400) return {unit: 'd', size: 86400};
  if (duration > 3 * 3600) return {unit: 'h', size: 3600};
  return duration > 300 ? {unit: 'min', size: 60} : {unit: 's', size: 1};
}

/** @param {string | null} timestamp */
export function moment(timestamp) {
  return timestamp
    ? new Date(timestamp).toLocaleString(undefined, {dateStyle: 'medium', timeStyle: 'short'})
    : '–';
}

/**
 * What was typed as a number; the text itself if it is none, or could be two, as "1,200" could.
 * @param {string} text
 */
export function typedNumber(text) {
  const plain = text
    .trim()
    .replace('−', '-')
    .replace(/(?<=\d)[ \u00a0\u202f](?=\d{3}\b)/g, '');
  const sound = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(plain);
  const value = Number(plain.replace(',', '.'));
  return sound && Number.isFinite(value) && !/^[-+]?[1-9]\d{0,2},\d{3}$/.test(plain) ? value : text;
}

/**
 * Seconds, which may be typed as "90 min", "4 h" or "2 d".
 * @param {string} text
 */
export function typedSeconds(text) {
  const [, amount, unit] = /^(.*?)\s*(s|min|h|d)?\s*$/.exec(text) ?? [];
  const value = typedNumber(amount ?? '');
  return typeof value === 'number'
    ? Number((value * ({min: 60, h: 3600, d: 86400}[unit] ?? 1)).toPrecision(12))
    : text;
}

/**
 * Rows of two numbers, as typed or pasted; the text itself if a line is anything else.
 * @param {string} text
 */
export function typedRows(text) {
  const rows = text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
    .map((line) => {
      const cells = line.split(/\s*[\t;]\s*|,?\s+/);
      return (cells.length === 1 ? line.split(',') : cells).map(typedNumber);
    });
  const sound = rows.every(
    (row) => row.length === 2 && row.every((cell) => typeof cell === 'number'),
  );
  return sound ? rows : text;
}

/** @param {Json} job */
export function nameOf(job) {
  return job.name || `Job ${job.id}`;
}
