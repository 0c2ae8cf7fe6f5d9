// Starting, following and stopping a search, and what it moved.

import { all, byId, element, fill, inputById } from "./dom.js";
import { counted, number, titleOf } from "./format.js";
import { reveal } from "./moves.js";
import { complain, refresh, request, send, store } from "./store.js";

const POLL_MILLISECONDS = 150;
let isFollowing = false;

/** @param {Board} board */
export function drawOutcome(board) {
  const { moves, message } = board;
  const pinned = board.stations.flatMap((station) => station.tasks).filter((task) => task.pinned).length;
  const items = (moves ?? []).map(({ task, description, source, target }) => {
    const text = [element("b", {}, `${source} → ${target}`), ` ${titleOf({ id: task, description })}`];
    return element("li", {}, element("button", { class: "link", onclick: () => reveal(task) }, ...text));
  });
  const changed =
    moves && ` ${counted(moves.length, "task")} moved${board.isReordered ? ", and the launch order changed" : ""}.`;
  const kept = pinned
    ? `It keeps the stations, places and buffers, and ${counted(pinned, "pinned task")}.`
    : "It keeps the stations, places and buffers, and any task that you pin.";
  fill(
    byId("outcome"),
    element("p", { class: !message && "quiet" }, message || kept, changed),
    board.tradeOff.length > 1 && tradeOff(board),
    items.length > 0 && element("ul", { "aria-label": "Tasks that moved" }, ...items),
  );
  inputById("moves").defaultValue = String(board.maxMoves ?? "");
}

/** @param {Board} board */
function tradeOff(board) {
  const plans = board.tradeOff.map(({ moves, perPiece, isShown }, index) =>
    element(
      "button",
      { id: `plan-${index}`, "aria-pressed": String(isShown), onclick: () => send("take", { number: index }) },
      element("b", {}, counted(moves, "move")),
      ` ${number(perPiece, 4)} ${board.unit}`.trimEnd(),
    ),
  );
  return element("div", { id: "trade-off", role: "group", "aria-label": "What fewer moves buy, per piece" }, ...plans);
}

/** @param {Search | null} search */
export function drawSearch(search) {
  byId("start").hidden = byId("outcome").hidden = Boolean(search);
  byId("stop").hidden = byId("progress").hidden = !search;
  byId("work").inert = byId("fields").inert = Boolean(search);
  if (!search) return;
  const [bar, text] = all("#progress > *");
  const best = search.best === null ? "" : ` Best so far: ${number(search.best)} per piece.`;
  bar.setAttribute("value", String(Math.min(search.elapsed / search.seconds, 1)));
  text.textContent = search.isStopping ? "Stopping…" : `${search.doing}, ${Math.floor(search.elapsed)} s.${best}`;
  if (!isFollowing) void follow();
}

async function follow() {
  isFollowing = true;
  try {
    for (let search = store.editor.search; search;) {
      drawSearch(search);
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      search = await (await request("search")).json();
    }
    isFollowing = false;
    await refresh();
  } catch (error) {
    isFollowing = false;
    complain(error);
  }
}

export function listenToOptimise() {
  byId("optimise").addEventListener("submit", (event) => {
    event.preventDefault();
    const moves = inputById("moves").value;
    void send("optimise", { seconds: Number(inputById("seconds").value), moves: moves ? Number(moves) : null }).then(
      () => byId("stop").focus(),
    );
  });
  byId("stop").addEventListener("click", () => send("stop"));
}
