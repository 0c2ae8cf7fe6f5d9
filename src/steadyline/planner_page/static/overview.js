// All stations at a glance, above a chart that is too wide to be seen whole. A task can be dropped on it too.

import { all, byId, element, fill } from "./dom.js";
import { percent } from "./format.js";

/** @param {Board} board */
export function drawOverview(board) {
  const highest = Math.max(...board.stations.map((station) => station.mean / station.places)) || 1;
  const broken = new Set(board.broken.flatMap((violation) => violation.tasks));
  const bars = board.stations.map((station, at) => {
    const isBroken = station.tasks.some((task) => broken.has(task.id));
    const kind = `bar${station.isBottleneck ? " neck" : ""}${isBroken ? " is-broken" : ""}`;
    const bar = element(
      "div",
      { class: kind, style: { height: percent((0.9 * station.mean) / station.places / highest, 1) } },
      station.name.slice(-3),
    );
    return element("div", { "data-station": at, title: `Station ${station.name}` }, bar);
  });
  fill(byId("overview"), ...bars, element("div", { class: "window" }));
}

export function moveWindow() {
  const { scrollLeft, scrollWidth, clientWidth } = byId("scroller");
  const axis = all(".axis")[0]?.offsetWidth ?? 0;
  for (const { style } of all("#overview .window")) {
    style.left = percent(scrollLeft / (scrollWidth - axis), 2);
    style.width = percent((clientWidth - axis) / (scrollWidth - axis), 2);
  }
}

export function listenToOverview() {
  const overview = byId("overview");
  const scroller = byId("scroller");
  const centre = (/** @type {PointerEvent} */ event) => {
    const { left, width } = overview.getBoundingClientRect();
    scroller.scrollLeft = ((event.clientX - left) / width) * scroller.scrollWidth - scroller.clientWidth / 2;
  };
  overview.addEventListener("pointerdown", (event) => {
    overview.setPointerCapture(event.pointerId);
    centre(event);
  });
  overview.addEventListener("pointermove", (event) => overview.hasPointerCapture(event.pointerId) && centre(event));
  scroller.addEventListener("scroll", moveWindow);
  // The chart has nowhere to go up or down, so a plain wheel moves it sideways.
  scroller.addEventListener("wheel", (event) => !event.deltaX && !event.ctrlKey && scroller.scrollBy(event.deltaY, 0), {
    passive: true,
  });
}
