// Starting, following and stopping a search, and what it moved.

import { all, byId, element, fill, inputById } from "./dom.js";
import { counted, number, titleOf } from "./format.js";
import { reveal } from "./moves.js";
import { complain, refresh, request, send, store } from "./store.js";
import { tradeOff } from "./trade-off.js";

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
  const others = board.otherChanges.map((change) => element("li", {}, change));
  const pins = pinned ? counted(pinned, "pinned task") : "any task that you pin";
  const kept =
    inputById("aim").value === "stations"
      ? `It keeps the stations, places and buffers, and ${pins}.`
      : `It opens and closes stations, and keeps ${pins}.`;
  fill(
    byId("outcome"),
    element("p", { class: !message && "quiet" }, message || kept, changed),
    board.tradeOff.length > 1 && tradeOff(board),
    others.length > 0 && element("ul", { "aria-label": "Stations and people that changed" }, ...others),
    items.length > 0 && element("ul", { "aria-label": "Tasks that moved" }, ...items),
  );
  inputById("moves").defaultValue = String(board.maxMoves ?? "");
  inputById("places").defaultValue = String(board.now.places);
}

/** @param {Search} search */
function doingOf({ doing, elapsed, isLoading }) {
  return isLoading && elapsed > 2 ? "Compiling the solvers for such a line. It may take a minute, once…" : `${doing}…`;
}

/** @param {Search | null} search */
export function drawSearch(search) {
  byId("start").hidden = byId("outcome").hidden = Boolean(search);
  byId("stop").hidden = byId("progress").hidden = !search;
  byId("views").inert = byId("fields").inert = byId("scenario").inert = Boolean(search);
  if (!search) return;
  const [bar, text] = all("#progress > *");
  const best = search.best === null ? "" : ` Best so far: ${number(search.best)} per piece.`;
  const going = search.isLoading ? doingOf(search) : `${search.doing}, ${Math.floor(search.elapsed)} s.${best}`;
  bar.setAttribute("value", String(search.isLoading ? 0 : Math.min(search.elapsed / search.seconds, 1)));
  text.textContent = search.isStopping ? "Stopping…" : going;
  all("#waiting span")[0].textContent = doingOf(search);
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

function drawAim() {
  const aim = inputById("aim").value;
  byId("with-places").hidden = aim !== "places";
  byId("with-parallel").hidden = aim === "stations";
  inputById("places").required = aim === "places";
  if (store.editor.board) drawOutcome(store.editor.board);
}

export function listenToOptimise() {
  byId("optimise").addEventListener("submit", (event) => {
    event.preventDefault();
    const given = (/** @type {string} */ id) => (inputById(id).value ? Number(inputById(id).value) : null);
    const aim = inputById("aim").value;
    const wish = {
      seconds: given("seconds"),
      moves: given("moves"),
      for_takt: aim === "takt",
      places: aim === "places" ? given("places") : null,
      max_parallel: given("parallel"),
    };
    byId("side").scrollTop = 0;
    void send("optimise", wish).then(() => byId("stop").focus());
  });
  byId("aim").addEventListener("change", drawAim);
  byId("stop").addEventListener("click", () => send("stop"));
  // A browser may have brought the choice back with a reload.
  drawAim();
}
