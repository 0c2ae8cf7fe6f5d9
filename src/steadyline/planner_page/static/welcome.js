// The start screen, with the recent lines.

import { button, byId, element, fill } from "./dom.js";
import { moment } from "./format.js";
import { ask } from "./question.js";
import { load, send } from "./store.js";

/** @param {Editor} editor */
export function drawWelcome({ board, search }) {
  byId("welcome").hidden = Boolean(board);
  byId("choices").hidden = Boolean(search);
  byId("waiting").hidden = !search;
}

export function loadRecent() {
  void load("recent", (/** @type {RecentLine[]} */ lines) => {
    byId("recent").hidden = !lines.length;
    fill(byId("recent"), element("h2", {}, "Recent lines"), element("ul", {}, ...lines.map(itemOf)));
  });
}

/** @param {RecentLine} line */
function itemOf({ key, name, file, touched, hasWork }) {
  const discard = async () => {
    const lines = ["It has edits that are in no file, and they will be lost."];
    if (!hasWork || (await ask({ title: `Forget ${name}?`, lines, choices: ["Forget it"] })))
      await send("discard", { key });
  };
  return element(
    "li",
    {},
    element(
      "button",
      { class: "link", "data-key": `recent ${key}`, onclick: () => send("resume", { key }) },
      element("b", {}, name),
      element("span", { class: "quiet" }, ` ${moment(touched)}${hasWork ? ", not saved to a file" : ""}`),
      element("small", { class: "quiet" }, file),
    ),
    button("✕", discard, {
      "aria-label": `Forget ${name}`,
      "data-key": `forget ${key}`,
      title: "Forget it. No file is deleted.",
    }),
  );
}
