// Sort, filter and page every table.
for (const box of document.querySelectorAll("details.table")) {
  const table = box.querySelector("table");
  const body = table.tBodies[0];
  const headings = [...table.querySelectorAll("th[scope=col]")];
  const [search, count, more] = ["input", "output", "button.more"].map((selector) => box.querySelector(selector));
  const isText = (column) => headings[column].matches(".text, .prose");
  const collator = new Intl.Collator("en", { numeric: true });
  const texts = new Map();
  const cells = (row) => {
    if (!texts.has(row)) texts.set(row, [...row.cells].map((cell) => cell.textContent.toLowerCase()));
    return texts.get(row);
  };
  const original = [...body.rows];
  let rows = original;
  let limit = Number(table.dataset.rowsShown);

  // A term is a word to find anywhere, or a comparison with the first column of that name, such as k=2 or gap>0.
  const matcher = (term) => {
    const [, name, sign, wanted] = term.match(/^([^<>=]+)([<>]=?|=)(.+)$/) ?? [];
    const column = headings.findIndex((th) => th.textContent.toLowerCase().replace(/ \[.*| /g, "") === name);
    if (column < 0) return (row) => cells(row).some((text) => text.includes(term));
    return (row) => {
      const text = cells(row)[column];
      const order = isText(column) ? collator.compare(text, wanted) : parseFloat(text) - parseFloat(wanted);
      return (order < 0 && sign.includes("<")) || (order > 0 && sign.includes(">")) || (order === 0 && sign.includes("="));
    };
  };

  const show = () => {
    const tests = (search?.value ?? "").toLowerCase().replace(/\s*([<>]=?|=)\s*/g, "$1").split(/\s+/).filter(Boolean).map(matcher);
    let matches = 0;
    for (const row of rows) {
      row.hidden = !tests.every((test) => test(row));
      row.classList.toggle("later", !row.hidden && ++matches > limit);
    }
    if (count) count.textContent = `${Math.min(matches, limit)} of ${rows.length} rows` + (tests.length ? `, ${matches} match` : "");
    if (more) more.hidden = matches <= limit;
    // The footer speaks of all rows.
    if (table.tFoot) table.tFoot.hidden = matches < rows.length;
  };

  const sort = (column) => {
    const direction = headings[column].ariaSort === "ascending" ? -1 : 1;
    for (const th of headings) th.ariaSort = null;
    headings[column].ariaSort = direction > 0 ? "ascending" : "descending";
    rows = [...original].sort((one, other) => {
      const [a, b] = [cells(one)[column], cells(other)[column]];
      if (isText(column)) return direction * collator.compare(a, b);
      const [x, y] = [parseFloat(a), parseFloat(b)];
      // Empty cells go last either way.
      return isNaN(x) - isNaN(y) || direction * (x - y) || 0;
    });
    body.replaceChildren();
    for (const row of rows) body.append(row);
    show();
  };

  headings.forEach((th, column) => {
    th.addEventListener("click", () => sort(column));
    th.addEventListener("keydown", (event) => {
      if (!["Enter", " "].includes(event.key)) return;
      event.preventDefault();
      sort(column);
    });
  });
  // After Back, a browser fills the filter in again without a word, and some do so only after this event.
  addEventListener("pageshow", () => setTimeout(show));
  let wasOpen = box.hasAttribute("open");
  addEventListener("beforeprint", () => {
    wasOpen = box.hasAttribute("open");
    box.toggleAttribute("open", true);
  });
  addEventListener("afterprint", () => box.toggleAttribute("open", wasOpen));
  search?.addEventListener("input", show);
  more?.addEventListener("click", () => {
    limit *= 5;
    show();
  });
  show();
}
