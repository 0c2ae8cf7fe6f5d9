// What fewer moves buy: a curve for each number of places, and a button for each of its plans.

import { element, shape } from "./dom.js";
import { counted, number } from "./format.js";
import { send } from "./store.js";

const WIDTH = 280,
  HEIGHT = 130,
  LEFT = 44,
  RIGHT = 12,
  TOP = 10,
  BOTTOM = 20;
const COLOURS = ["#1f5fa8", "#b35c00", "#1a6b35", "#5b3fa0", "#596573"];

/** @param {Board} board */
export function tradeOff(board) {
  const counts = [...new Set(board.tradeOff.map((point) => point.places))].sort((one, other) => one - other);
  const points = board.tradeOff.map((point, index) => {
    const figure = point.overload ?? point.perPiece;
    const moves = counted(point.moves, "move") + (counts.length > 1 ? `, ${counted(point.places, "place")}` : "");
    return {
      ...point,
      figure,
      words: [moves, ` ${number(figure, 4)} ${board.unit}`.trimEnd()],
      colour: COLOURS[counts.indexOf(point.places) % COLOURS.length],
      onclick: () => send("take", { number: index }),
    };
  });
  const buttons = points.map(({ words, isShown, colour, onclick }, index) =>
    element(
      "button",
      { "data-key": `plan ${index}`, "aria-pressed": String(isShown), style: { "--colour": colour }, onclick },
      element("b", {}, words[0]),
      words[1],
    ),
  );
  const label = "What fewer moves buy, per piece";
  const attributes = { id: "trade-off", role: "group", "aria-label": label, class: counts.length > 1 && "has-places" };
  return element(
    "div",
    attributes,
    curve(points, board.isPaced ? board.now.allowedOverload : Number(board.takt)),
    ...buttons,
  );
}

/**
 * @param {(Compromise & { figure: number, words: string[], colour: string, onclick: () => unknown })[]} points
 * @param {number | null} target
 */
function curve(points, target) {
  const figures = [...points.map((point) => point.figure), ...(target ? [target] : [])];
  const [low, high, most] = [Math.min(...figures), Math.max(...figures), Math.max(...points.map(({ moves }) => moves))];
  const x = (/** @type {number} */ moves) => LEFT + ((WIDTH - LEFT - RIGHT) * moves) / (most || 1);
  const y = (/** @type {number} */ figure) => TOP + (HEIGHT - TOP - BOTTOM - 6) * ((high - figure) / (high - low) || 0);
  /** @type {(at: number, down: number, anchor: string, words: string) => SVGElement} */
  const text = (at, down, anchor, words) => shape("text", { x: at, y: down, "text-anchor": anchor }, words);
  const lines = [...new Set(points.map((point) => point.places))].map((places) => {
    const own = points.filter((point) => point.places === places);
    return shape("polyline", {
      points: own.map((point) => `${x(point.moves)},${y(point.figure)}`).join(" "),
      stroke: own[0].colour,
    });
  });
  const dots = points.map(({ moves, figure, isShown, colour, words, onclick }) =>
    shape(
      "circle",
      { cx: x(moves), cy: y(figure), r: isShown ? 6 : 4.5, stroke: colour, fill: isShown ? colour : "#fff", onclick },
      shape("title", {}, words.join(":")),
    ),
  );
  return shape(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "aria-hidden": "true" },
    shape("path", { class: "frame", d: `M${LEFT - 8} ${TOP - 6}V${HEIGHT - BOTTOM}H${WIDTH}` }),
    target ? shape("path", { class: "target", d: `M${LEFT - 8} ${y(target)}H${WIDTH}` }) : null,
    ...[...new Set([low, high])].map((figure) => text(LEFT - 11, y(figure) + 4, "end", number(figure, 3))),
    text(x(0), HEIGHT - 5, "middle", "0"),
    text(WIDTH, HEIGHT - 5, "end", counted(most, "move")),
    ...lines,
    ...dots,
  );
}
