// The page may have been sent alone, so its links to other files come alive only once those files answer.
// A frame asks, since a missing one is no error.
const beside = document.querySelector("[data-beside]")?.getAttribute("data-beside");
if (beside) {
  const frame = Object.assign(document.createElement("iframe"), { hidden: true, src: beside });
  addEventListener("message", (event) => {
    if (event.source !== frame.contentWindow) return;
    for (const link of document.querySelectorAll("a[data-href]")) link.setAttribute("href", link.getAttribute("data-href"));
    document.body.classList.add("with-files");
    frame.remove();
  });
  document.body.append(frame);
}
