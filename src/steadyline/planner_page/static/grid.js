// A table of text that is typed into as a spreadsheet is. Only the rows in sight are drawn.
//
// One field lies over the active cell, with its text selected. So typing replaces it, and pasting needs no click.

import { element, fill, rulerFor } from "./dom.js";
import { arrowOf } from "./focus.js";

// In pixels.
const ROW = 26,
  GUTTER = 46,
  PADDING = 18,
  NARROWEST = 64,
  WIDEST = 300;
const ROWS_MEASURED = 300,
  ROWS_BEYOND_SIGHT = 6;

/**
 * @typedef {object} GridListeners
 * @property {(row: number, key: string, text: string) => unknown} cell
 * @property {(row: number, key: string, text: string) => unknown} paste
 * @property {() => void} [select]
 * @property {(event: PointerEvent, row: number) => void} [pressNumber]
 */

export class Grid {
  /** @type {GridContent} */
  content = { noun: "", columns: [], rows: [] };
  row = 0;
  column = 0;
  /** The other corner of the cells that are selected. */
  anchor = { row: 0, column: 0 };
  /** Whether the arrow keys move the caret, and not the cell. */
  #hasCaret = false;
  /** Whether Escape was the last key, after which Tab leaves the grid. */
  #isLeaving = false;
  /** Where each column starts, and where the last ends. @type {number[]} */
  #edges = [];
  #head = element("div", { class: "head", role: "row" });
  #rows = element("div", { role: "rowgroup" });
  #field = element("input", { autocomplete: "off", spellcheck: "false" });
  #sheet = element("div", { class: "sheet" }, this.#head, this.#rows, this.#field);
  #root;
  #listeners;

  /**
   * @param {HTMLElement} root
   * @param {GridListeners} listeners
   */
  constructor(root, listeners) {
    this.#root = root;
    this.#listeners = listeners;
    root.classList.add("cells");
    root.setAttribute("role", "grid");
    root.tabIndex = -1;
    root.append(this.#sheet);
    root.addEventListener("scroll", () => this.#drawRows());
    root.addEventListener("pointerdown", (event) => this.#press(event));
    // A click would take the focus from the field.
    root.addEventListener(
      "mousedown",
      (event) => event.target !== this.#field && event.target !== root && event.preventDefault(),
    );
    this.#field.addEventListener("keydown", (event) => this.#key(event));
    this.#field.addEventListener("paste", (event) => this.#paste(event));
    this.#field.addEventListener("copy", (event) => this.#copy(event));
    this.#field.addEventListener("blur", () => document.hasFocus() && this.#commit());
    this.#field.addEventListener("focus", () => this.#hasCaret || this.#isTyped || this.#field.select());
    new ResizeObserver(() => this.#drawRows()).observe(root);
  }

  /** @param {GridContent} content */
  show(content) {
    if (content.noun !== this.content.noun) {
      this.row = this.column = this.#root.scrollTop = this.#root.scrollLeft = 0;
      this.anchor = { row: 0, column: 0 };
      this.#field.value = this.#field.defaultValue;
    }
    this.content = content;
    this.#edges = [GUTTER];
    const widthOf = rulerFor(this.#head);
    for (const [n, { label }] of content.columns.entries()) {
      const cells = content.rows.slice(0, ROWS_MEASURED).map((each) => each[n]);
      const longest = cells.reduce((one, other) => (other.length > one.length ? other : one), "");
      const widest = Math.max(...[label, longest, n || content.isFixed ? "" : `new ${content.noun}`].map(widthOf));
      this.#edges.push(this.#edges[n] + Math.min(Math.max(Math.ceil(widest) + PADDING, NARROWEST), WIDEST));
    }
    const heads = content.columns.map(({ label, hint }, n) =>
      element(
        "div",
        { ...this.#placed(n), role: "columnheader", title: [label, hint].filter(Boolean).join(": ") },
        label,
      ),
    );
    fill(this.#head, element("div", { class: "number" }), ...heads);
    this.#root.setAttribute("aria-rowcount", String(content.rows.length + 1));
    this.row = Math.max(Math.min(this.row, this.#lastRow), 0);
    this.column = Math.min(this.column, content.columns.length - 1);
    if (this.anchor.row > this.#lastRow || this.anchor.column >= content.columns.length)
      this.anchor = { row: this.row, column: this.column };
    if (!this.#isTyped) this.#takeCell();
    this.#drawRows();
    this.#listeners.select?.();
  }

  /** The first of the rows that are selected, and how many of them exist. */
  get selectedRows() {
    const row = Math.min(this.row, this.anchor.row);
    return { row, count: Math.min(Math.max(this.row, this.anchor.row) + 1, this.content.rows.length) - row };
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  go(row, column = this.column, isExtending = false) {
    this.#commit();
    this.row = Math.max(Math.min(row, this.#lastRow), 0);
    this.column = Math.max(Math.min(column, this.content.columns.length - 1), 0);
    if (!isExtending) this.anchor = { row: this.row, column: this.column };
    const root = this.#root;
    root.scrollTop = Math.max(Math.min(root.scrollTop, ROW * this.row), ROW * (this.row + 2) - root.clientHeight);
    const [left, right] = [this.#edges[this.column] - this.#edges[1], this.#edges[this.column + 1]];
    if (this.column) root.scrollLeft = Math.min(Math.max(root.scrollLeft, right - root.clientWidth), left);
    this.#takeCell();
    this.#drawRows();
    this.#field.focus({ preventScroll: true });
    this.#listeners.select?.();
  }

  /** A row that is typed into below the last becomes a new one. */
  get #lastRow() {
    return this.content.rows.length - Number(Boolean(this.content.isFixed));
  }

  get #isTyped() {
    return this.#field.value !== this.#field.defaultValue;
  }

  /** @param {number} column */
  #placed(column) {
    const width = `${this.#edges[column + 1] - this.#edges[column]}px`;
    return {
      class: `${column ? "" : "first"} ${this.content.columns[column].isNumber ? "is-number" : ""}`,
      style: { width },
    };
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  #isSelected(row, column) {
    const isBetween = (/** @type {number} */ at, /** @type {number[]} */ ...ends) =>
      Math.min(...ends) <= at && at <= Math.max(...ends);
    return isBetween(row, this.row, this.anchor.row) && isBetween(column, this.column, this.anchor.column);
  }

  #takeCell() {
    const { noun, columns, rows } = this.content;
    const [field, column, cells] = [this.#field, columns[this.column], rows[this.row]];
    field.value = field.defaultValue = (cells?.[this.column] ?? "").replace(/\s*\n\s*/g, " ");
    field.readOnly = Boolean(column.isReadOnly);
    field.className = column.isNumber ? "is-number" : "";
    field.setAttribute("aria-label", `${column.label} of ${cells ? `${noun} ${cells[0]}` : `a new ${noun}`}`);
    field.placeholder = cells || this.column ? "" : `new ${noun}`;
    this.#hasCaret = false;
    if (document.activeElement === field) field.select();
  }

  #drawRows() {
    const { scrollTop, scrollLeft, clientHeight } = this.#root;
    const { columns, rows, marked, noun } = this.content;
    if (!columns.length) return;
    const first = Math.max(Math.floor(scrollTop / ROW) - ROWS_BEYOND_SIGHT, 0);
    const last = Math.min(Math.ceil((scrollTop + clientHeight) / ROW) + ROWS_BEYOND_SIGHT, this.#lastRow);
    const drawn = Array.from({ length: Math.max(last + 1 - first, 0) }, (_, n) => {
      const row = first + n;
      const cells = columns.map((_, column) => {
        const text = rows[row]?.[column] ?? (column ? "" : `new ${noun}`);
        const state = { "data-column": column, "aria-selected": String(this.#isSelected(row, column)) };
        return element(
          "div",
          { ...this.#placed(column), ...state, role: "gridcell", title: text.length > 30 && text },
          text,
        );
      });
      const kind = `line${rows[row] ? "" : " is-new"}${marked?.has(row) ? " is-marked" : ""}`;
      const attributes = {
        class: kind,
        role: "row",
        "aria-rowindex": row + 2,
        "data-line": row,
        style: { top: `${ROW * (row + 1)}px` },
      };
      return element(
        "div",
        attributes,
        element("div", { class: "number" }, rows[row] ? String(row + 1) : "+"),
        ...cells,
      );
    });
    fill(this.#rows, ...drawn);
    Object.assign(this.#sheet.style, { width: `${this.#edges.at(-1)}px`, height: `${ROW * (this.#lastRow + 2)}px` });
    Object.assign(this.#field.style, {
      top: `${ROW * (this.row + 1)}px`,
      // The first column stays in sight.
      left: `${this.#edges[this.column] + (this.column ? 0 : scrollLeft)}px`,
      zIndex: this.column ? "1" : "3",
      width: this.#placed(this.column).style.width,
    });
  }

  /** The cell shows the text at once. The server's answer then has the last word. */
  #commit() {
    if (!this.#isTyped) return;
    const { columns, rows } = this.content;
    const text = (this.#field.defaultValue = this.#field.value);
    rows[this.row] ??= columns.map(() => "");
    rows[this.row][this.column] = text;
    this.#listeners.cell(this.row, columns[this.column].key, text);
  }

  /** @param {PointerEvent} event */
  #press(event) {
    const target = /** @type {HTMLElement} */ (event.target);
    const line = /** @type {HTMLElement | null} */ (target.closest("[data-line]"));
    if (target === this.#field) this.#hasCaret = true;
    if (!line || event.button !== 0) return;
    this.go(Number(line.dataset.line), Number(target.dataset.column ?? this.column), event.shiftKey);
    if (target.matches(".number")) this.#listeners.pressNumber?.(event, this.row);
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.isComposing || event.altKey || event.key === "Shift") return;
    const leaves = this.#isLeaving && event.key === "Tab";
    this.#isLeaving = event.key === "Escape";
    if (leaves) return;
    const { row, column } = this;
    const { sideways, downward } = arrowOf(event);
    const [isFar, back] = [event.ctrlKey || event.metaKey, event.shiftKey ? -1 : 1];
    const page = Number(event.key === "PageDown") - Number(event.key === "PageUp");
    const isAtRest = !this.#hasCaret && !this.#isTyped;
    const rowCount = this.content.rows.length;
    if (downward && isFar) this.go(downward < 0 ? 0 : rowCount - 1, column, event.shiftKey);
    else if (downward || page)
      this.go(row + downward + page * Math.floor(this.#root.clientHeight / ROW - 1), column, event.shiftKey);
    else if (sideways && !this.#hasCaret) this.go(row, isFar ? sideways * Infinity : column + sideways, event.shiftKey);
    else if (isAtRest && ["Home", "End"].includes(event.key)) this.go(row, event.key === "Home" ? 0 : Infinity);
    else if (event.key === "Enter") this.go(row + back);
    else if (
      event.key === "Tab" &&
      this.content.columns[column + back] &&
      !this.content.columns[column + back].isReadOnly
    )
      this.go(row, column + back);
    else if (event.key === "Escape") this.#takeCell();
    else if (event.key === "Delete" && isAtRest) this.#sendSelected(() => "", this.#listeners.paste);
    else if (event.key === "F2") {
      this.#hasCaret = true;
      this.#field.setSelectionRange(this.#field.value.length, this.#field.value.length);
    } else return;
    event.preventDefault();
  }

  /**
   * The selected cells, as a spreadsheet copies them.
   * @param {(cell: string) => string} write
   * @param {(row: number, key: string, text: string) => unknown} send
   */
  #sendSelected(write, send) {
    const { row, count } = this.selectedRows;
    const [left, right] = [this.column, this.anchor.column].sort((one, other) => one - other);
    const lines = this.content.rows.slice(row, row + count).map((cells) => cells.slice(left, right + 1).map(write));
    send(row, this.content.columns[left].key, lines.map((cells) => `${cells.join("\t")}\n`).join(""));
  }

  /** @param {ClipboardEvent} event */
  #copy(event) {
    if (this.row === this.anchor.row && this.column === this.anchor.column) return;
    event.preventDefault();
    // A spreadsheet would take such a start for a formula.
    const inert = (/** @type {string} */ cell) => (/^\s*([=@]|[+-]\D)/.test(cell) ? `'${cell}` : cell);
    const quoted = (/** @type {string} */ cell) => (/["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
    this.#sendSelected(
      (cell) => quoted(inert(cell)),
      (_row, _key, text) => event.clipboardData?.setData("text/plain", text),
    );
  }

  /** @param {ClipboardEvent} event */
  #paste(event) {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!text || ((this.#hasCaret || this.#isTyped) && !/[\t\n]/.test(text.trim()))) return;
    event.preventDefault();
    this.#takeCell();
    const column = Math.min(this.column, this.anchor.column);
    this.#listeners.paste(this.selectedRows.row, this.content.columns[column].key, text);
  }
}
