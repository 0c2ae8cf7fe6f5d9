// Files on their way out, which the browser keeps.

import { element, onClick } from "./dom.js";
import { stemOf } from "./format.js";
import { ask } from "./question.js";
import { inTurn, request, store } from "./store.js";

/** @type {Record<string, string>} */
const ENDINGS = {
  xlsx: "plan.xlsx",
  yaml: "line.yaml",
  json: "solution.json",
  "day.csv": "day.csv",
  "day.xlsx": "day.xlsx",
};

/**
 * After any edit that is still on its way, such as that of a field which has just lost the focus.
 * @param {string} kind
 */
function download(kind) {
  return inTurn(async () => {
    const href = URL.createObjectURL(await (await request(`download/${kind}`)).blob());
    const { board, keeping } = store.editor;
    const scenario = board && board.scenario !== board.today ? `-${board.scenario}` : "";
    const table = keeping?.table ?? "";
    const name =
      kind in ENDINGS
        ? `${stemOf(keeping?.project ?? board?.file ?? "")}${scenario}-${ENDINGS[kind]}`
        : `${stemOf(table)}${scenario}-balanced${table.slice(stemOf(table).length)}`;
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

/** What the copy cannot keep is said first. */
async function writeBack() {
  /** @type {{ lines?: string[] }} */
  const said = {};
  await inTurn(async () => void (said.lines = await (await request("write-back")).json()));
  const { lines } = said;
  if (lines && (!lines.length || (await ask({ title: "About the copy", lines, choices: ["Download the copy"] }))))
    await download("written-back");
}

export function listenToDownloads() {
  onClick("[data-download]", (target) => download(target.dataset.download ?? ""));
  onClick("#write-back", writeBack);
}
