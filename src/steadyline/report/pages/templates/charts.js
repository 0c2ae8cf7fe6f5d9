// Draw each figure from its template and its own data, as Figure.spec does in Python.
(async () => {
  for (const figure of document.querySelectorAll("figure")) {
    const { name, template, data, params, view } = JSON.parse(figure.querySelector("script").textContent);
    const spec = structuredClone(templates[template]);
    spec.params = params;
    spec.datasets = {};
    for (const [dataset, [fields, rows]] of Object.entries(data)) {
      spec.datasets[dataset] = rows.map((row) => Object.fromEntries(fields.map((field, i) => [field, row[i]])));
    }
    Object.assign(spec.config.view, view);
    const actions = { export: true, source: false, compiled: false, editor: false };
    const options = { renderer: "svg", actions, downloadFileName: name, scaleFactor: { png: 3 } };
    await vegaEmbed(figure.querySelector(".chart"), spec, options).catch(console.error);
    // Let the page answer clicks between one chart and the next.
    await new Promise((resolve) => setTimeout(resolve));
  }
  document.body.dataset.drawn = "true";
})();
