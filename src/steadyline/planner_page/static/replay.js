// Plays a stretch of the server's simulation in a lane under the chart. It only looks up where each piece is.

import { all, byId, element } from "./dom.js";
import { colourOf } from "./format.js";
import { complain, request, store } from "./store.js";

const SECONDS_PER_PIECE = 1.1;
// A station's places, or its waiting places, are drawn in a stack of at most so many. More pieces share the last.
const MOST_SEATS = 6;
const SEAT_PIXELS = 24,
  LEAST_LANE_PIXELS = 56;

/** @type {{ board: Board, replay: Promise<Replay> } | null} */
let loaded = null;
let playing = 0;

/** @param {Station} station */
export function laneOf({ places, buffer }) {
  const seats = (/** @type {string} */ kind, /** @type {number} */ count) => {
    const shown = Math.min(count, MOST_SEATS);
    return element(
      "div",
      { class: `seats ${kind}`, style: { "--rows": shown } },
      ...Array.from({ length: shown }, () => element("div", { class: "seat" })),
    );
  };
  return (
    store.isWatching &&
    element("div", { class: "lane" }, seats("places", places), buffer > 0 && seats("buffer", places * buffer))
  );
}

export function laneKey() {
  const key = (/** @type {string} */ kind, /** @type {string} */ label) =>
    element("span", {}, element("i", { class: `key ${kind}` }), label);
  return (
    store.isWatching &&
    element("div", { class: "lane" }, key("at-work", "in work"), key("held", "‖ blocked"), key("waits", "in buffer"))
  );
}

/** Starts anew on the lanes as they are drawn now. */
export async function play() {
  const turn = (playing += 1);
  const { board } = store.editor;
  for (const piece of all(".piece")) piece.remove();
  if (!board || !store.isWatching || byId("work").hidden) return;
  const most = Math.max(...board.stations.map(({ places, buffer }) => places * Math.max(buffer, 1)));
  byId("columns").style.setProperty(
    "--lane",
    `${Math.max(SEAT_PIXELS * Math.min(most, MOST_SEATS) + 10, LEAST_LANE_PIXELS)}px`,
  );
  if (loaded?.board !== board) loaded = { board, replay: request("replay").then((response) => response.json()) };
  try {
    const replay = await loaded.replay;
    if (turn === playing) animate(board, replay, () => turn === playing);
  } catch (error) {
    // An edit that has overtaken this request starts another.
    if (turn === playing && document.body.getAttribute("aria-busy") !== "true") complain(error);
  }
}

/**
 * @param {Board} board
 * @param {Replay} replay
 * @param {() => boolean} goesOn
 */
function animate(board, { begin, end, models, stays }, goesOn) {
  const columns = byId("columns");
  const spots = all(".station").map((column) =>
    [".places .seat", ".buffer .seat"].map((kind) =>
      all(kind, column).map((seat) => `translate(${seat.offsetLeft}px, ${seat.offsetTop}px)`),
    ),
  );
  /** @type {Map<number, HTMLElement>} */
  const pieces = new Map();
  const started = performance.now();
  let before = begin;

  const frame = () => {
    if (!goesOn() || byId("work").hidden) return;
    const played = ((performance.now() - started) / 1000 / SECONDS_PER_PIECE) * board.now.perPiece;
    const now = begin + (played % (end - begin) || 0);
    const present = now < before ? [] : stays.filter(({ enter, leave }) => enter <= now && now < leave);
    before = now;
    const here = new Set(present.map((stay) => stay.piece));
    for (const [number, piece] of pieces) if (!here.has(number) && pieces.delete(number)) piece.remove();
    for (const { piece: number, station, isBuffer, seat, enter, done } of present) {
      const model = models[number];
      const piece =
        pieces.get(number) ??
        element("div", { class: "piece", style: { "--colour": colourOf(model) } }, board.models[model].mark);
      const own = spots[station][Number(isBuffer)];
      piece.style.transform = own[Math.min(seat, own.length - 1)];
      piece.style.setProperty("--done", `${now < done ? (100 * (now - enter)) / (done - enter) : 100}%`);
      piece.classList.toggle("is-waiting", isBuffer);
      piece.classList.toggle("is-blocked", !isBuffer && now >= done);
      if (!pieces.has(number)) columns.append(piece);
      pieces.set(number, piece);
    }
    requestAnimationFrame(frame);
  };
  frame();
}
