// Figures and names as the page shows them.

const MODEL_COLOURS = ["#b9d4f0", "#f7d3a6", "#bfe3bf", "#dccbf0", "#f3e9a0", "#b3e5e2", "#f2c4dc", "#dcc7b5"];

/**
 * To so many significant digits, but with every digit before the point.
 * @param {number} value
 */
export function number(value, digits = 4) {
  const decimals = value ? Math.min(Math.max(digits - 1 - Math.floor(Math.log10(Math.abs(value))), 0), 8) : 0;
  return String(Number(value.toFixed(decimals)));
}

/** @param {number} share */
export function percent(share, decimals = 0) {
  return `${(100 * share).toFixed(decimals)}%`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * With a capital, unless it starts with a file's name.
 * @param {string} text
 */
export function sentence(text) {
  return /^\S*[./\\]\S|^[^:]*\.\w+:/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {string} path */
export function stemOf(path) {
  return path.replace(/^.*[/\\]/, "").replace(/\.[^.]*$/, "");
}

/** @param {number} seconds since 1970 */
export function moment(seconds) {
  return new Date(1000 * seconds).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** @param {number} model */
export function colourOf(model) {
  return MODEL_COLOURS[model % MODEL_COLOURS.length];
}

/** @param {{ id: string, description: string }} task */
export function titleOf(task) {
  return task.description ? `${task.id} ${task.description}` : task.id;
}

/**
 * The time of a task or a station, for one model or else as the mean of the mix.
 * @param {{ mean: number, times: number[] }} timed
 * @param {number | null} model
 */
export function timeOf(timed, model) {
  return model === null ? timed.mean : timed.times[model];
}
