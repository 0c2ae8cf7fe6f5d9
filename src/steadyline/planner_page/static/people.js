// People on the chart: a chip for each, at their station or on the bench below.

import { button, byId, byKey, element, fill, options, valueOf } from "./dom.js";
import { beginDrag } from "./drag.js";
import { arrowOf, asOneStop } from "./focus.js";
import { edit, select, store } from "./store.js";

/**
 * @param {Board | null} board
 * @param {string | null | undefined} name
 */
export function personOf(board, name) {
  return board?.people.find((person) => person.name === name);
}

/**
 * @param {Board} board
 * @param {string} name
 */
export function chipOf(board, name) {
  const { absent, pinned } = /** @type {Person} */ (personOf(board, name));
  const said = [name, absent && "absent", pinned && "pinned"].filter(Boolean).join(", ");
  const attributes = {
    class: `person clipped${absent ? " is-absent" : ""}`,
    "data-person": name,
    "data-key": `person ${name}`,
    "aria-label": said,
    title: said,
  };
  return element("button", attributes, pinned && element("i", { class: "pin" }), name);
}

/** @param {Board} board */
export function drawBench(board) {
  const off = board.people.filter((person) => person.station === null);
  const chips = off.map((person) => chipOf(board, person.name));
  const side = (/** @type {boolean} */ isAbsent) => {
    const own = chips.filter((_, n) => off[n].absent === isAbsent);
    const none = element("span", { class: "quiet" }, isAbsent ? "drag a person here" : "nobody");
    const attributes = { class: "bench", "data-bench": isAbsent ? "absent" : "spare" };
    return element(
      "div",
      attributes,
      element("h2", {}, isAbsent ? "Absent" : "Left over"),
      ...(own.length ? own : [none]),
    );
  };
  byId("bench").hidden = !board.people.length;
  asOneStop(chips, `person ${store.person}`);
  fill(byId("bench"), side(false), side(true));
}

/**
 * What the strip under the chart has for the person who is selected.
 * @param {Board} board
 * @param {Person} person
 */
export function aboutPerson(board, { name, station, absent, pinned, soleSkills }) {
  const stations = board.stations.map((each) => /** @type {[string, string]} */ ([each.name, each.name]));
  const onchange = (/** @type {Event} */ event) =>
    edit(() => ({ kind: "stand", person: name, station: valueOf(event) }));
  const details = soleSkills.length ? `Nobody else who is here can do ${soleSkills.join(", ")}` : "";
  return [
    element(
      "div",
      { class: "about" },
      element("h2", { class: "clipped" }, name),
      element("p", { class: "quiet clipped", title: details }, details),
    ),
    element(
      "label",
      {},
      "At station ",
      element(
        "select",
        { "data-key": "stands", onchange },
        ...options(station === null ? [["", "none"], ...stations] : stations, station ?? ""),
      ),
    ),
    button("Absent", () => toggle(name, "absent"), { "aria-pressed": String(absent) }),
    button(pinned ? "Pinned" : "Pin here", () => toggle(name, "pinned"), {
      "data-key": "pin person",
      "aria-pressed": String(pinned),
      disabled: station === null,
    }),
  ];
}

/**
 * @param {string} person
 * @param {"absent" | "pinned"} mark
 */
function toggle(person, mark) {
  return edit((board) => ({
    kind: mark === "absent" ? mark : "pin_person",
    person,
    holds: !personOf(board, person)?.[mark],
  }));
}

/**
 * @param {string} person
 * @param {HTMLElement} target
 * @returns {[words: string, Edit | undefined]}
 */
function dropOn(person, { dataset }) {
  const { board } = store.editor;
  const station = board?.stations[Number(dataset.station)]?.name;
  if (dataset.person === person || (station !== undefined && station === personOf(board, person)?.station))
    return ["", undefined];
  if (dataset.person !== undefined && personOf(board, dataset.person)?.station === personOf(board, person)?.station)
    return ["", undefined];
  if (dataset.person !== undefined)
    return [` changes places with ${dataset.person}`, { kind: "stand", person, other: dataset.person }];
  if (station !== undefined) return [` goes to station ${station}`, { kind: "stand", person, station }];
  const holds = dataset.bench === "absent";
  return holds === personOf(board, person)?.absent
    ? ["", undefined]
    : [holds ? " is absent" : " is here", { kind: "absent", person, holds }];
}

/** @param {Event} event */
function chipAt(event) {
  return /** @type {HTMLElement | null} */ (/** @type {Element} */ (event.target).closest("[data-person]"));
}

/** @param {PointerEvent} event */
function press(event) {
  const source = chipAt(event);
  const name = source?.dataset.person;
  if (!source || name === undefined) return;
  select(null, name);
  beginDrag(event, {
    source,
    targets: "[data-person]:not([data-bench=absent] *), [data-station], [data-bench]",
    scroller: byId("scroller"),
    describe: (target) => [element("b", {}, name), target && dropOn(name, target)[0]],
    drop: (target) => edit(() => dropOn(name, target)[1]),
  });
}

/** @param {KeyboardEvent} event */
function key(event) {
  const chip = chipAt(event);
  const person = chip?.dataset.person;
  if (!chip || person === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
  const { sideways } = arrowOf(event);
  const onward = (/** @type {Board} */ board) => {
    const at = board.stations.findIndex((station) => station.people.includes(person));
    const station = board.stations[at < 0 ? 0 : at + sideways]?.name;
    return station === undefined ? undefined : /** @type {Edit} */ ({ kind: "stand", person, station });
  };
  if (sideways && event.shiftKey) void edit(onward).then(() => byKey(`person ${person}`)?.focus());
  else if (sideways && chip.closest("#bench")) {
    const chips = [...byId("bench").querySelectorAll("button")];
    chips[chips.indexOf(/** @type {HTMLButtonElement} */ (chip)) + sideways]?.focus();
  } else if (event.key.toLowerCase() === "a") void toggle(person, "absent");
  else if (event.key.toLowerCase() === "p") void toggle(person, "pinned");
  else return;
  event.preventDefault();
}

export function listenToPeople() {
  byId("work").addEventListener("pointerdown", press);
  byId("work").addEventListener("keydown", key);
  byId("work").addEventListener("keyup", (event) => chipAt(event) && select(null, chipAt(event)?.dataset.person));
}
