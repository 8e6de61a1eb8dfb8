// The table of top discoveries: sort it, search it, and choose a row to see its plots.
function makeSortable(table) {
  const headers = [...table.tHead.rows[0].cells];
  const natural = new Intl.Collator("en", { numeric: true }).compare;
  const missing = (cell) => cell.dataset.value === "";
  const compare = (a, b, sign) =>
    missing(a) - missing(b) ||
    sign * ("value" in a.dataset ? a.dataset.value - b.dataset.value : natural(a.textContent, b.textContent));
  headers.forEach((header, column) =>
    header.addEventListener("click", () => {
      const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const rows = [...table.tBodies[0].rows].sort((a, b) => compare(a.cells[column], b.cells[column], sign));
      table.tBodies[0].append(...rows);
    }),
  );
}

function saveAsSvg(svg, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }));
  link.download = `${name.replace(/[^\w.-]+/g, "_")}.svg`;
  link.click();
}

// Until the print dialog closes, the print stylesheet hides all but this figure.
function printAlone(figure) {
  figure.classList.add("printing");
  window.addEventListener("afterprint", () => figure.classList.remove("printing"), { once: true });
  window.print();
}

function explore(table, run) {
  const body = table.tBodies[0];
  const figures = [...document.querySelectorAll("#chosen figure")];
  const visibleRows = () => [...body.rows].filter((row) => !row.hidden);
  const buttonOf = (row) => row.querySelector("button");
  let chosen = body.rows[0];
  let drawnWidth = 0;

  function draw() {
    const index = chosen.dataset.index;
    drawnWidth = figures[0].clientWidth;
    const width = Math.max(drawnWidth, NARROWEST_COLUMN);
    document.querySelector("#forest .plot").replaceChildren(forestPlot(run, run.effects[index], width));
    if (!run.regions.length) return;
    const region = run.regions[index];
    document.getElementById("regional").hidden = !region; // a locus without a position has none
    if (!region) return;
    const plot = regionalPlot(run, region, buttonOf(chosen).textContent, width);
    document.querySelector("#regional .plot").replaceChildren(plot);
    document.getElementById("omissions").textContent = omissions(run, region);
  }

  // The rows are one stop for the Tab key, or it would take a thousand presses to get past them.
  function setTabStop() {
    const stop = chosen.hidden ? visibleRows()[0] : chosen;
    for (const row of body.rows) buttonOf(row).tabIndex = row === stop ? 0 : -1;
  }

  function choose(row) {
    chosen.removeAttribute("aria-current");
    chosen = row;
    chosen.setAttribute("aria-current", "true");
    document.getElementById("chosen-name").textContent = buttonOf(row).textContent;
    // The table hides its list of genes, and in a narrow window its other minor columns too.
    const facts = [...row.cells].filter((cell) => cell.matches(".minor") && cell.textContent);
    const heading = (cell) => table.tHead.rows[0].cells[cell.cellIndex].textContent;
    const said = facts.map((cell) => `${heading(cell)}: ${cell.textContent}`);
    document.getElementById("chosen-facts").textContent = said.join(" · ");
    setTabStop();
    draw();
  }

  body.addEventListener("click", (event) => {
    const row = event.target.closest("tr");
    if (!row) return;
    choose(row);
    buttonOf(row).focus({ preventScroll: true });
  });
  body.addEventListener("keydown", (event) => {
    const rows = visibleRows();
    const at = rows.indexOf(event.target.closest("tr"));
    const wanted = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: rows.length - 1 }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    if (!rows[wanted]) return;
    choose(rows[wanted]);
    buttonOf(chosen).focus();
  });

  const search = document.getElementById("search");
  search.addEventListener("input", () => {
    const wanted = search.value.trim().toLowerCase();
    for (const row of body.rows) {
      row.hidden = ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
    }
    document.getElementById("shown").textContent = wanted ? `${visibleRows().length} of ${body.rows.length} shown` : "";
    setTabStop();
  });
  search.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && visibleRows().length) choose(visibleRows()[0]);
  });

  for (const figure of figures) {
    const name = () => `${figure.id}_${buttonOf(chosen).textContent}`;
    figure.querySelector(".save").addEventListener("click", () => saveAsSvg(figure.querySelector("svg"), name()));
    figure.querySelector(".print").addEventListener("click", () => printAlone(figure));
  }
  window.addEventListener("resize", () => figures[0].clientWidth !== drawnWidth && draw());
  choose(chosen);
}

const topTable = document.getElementById("top-table");
if (topTable) {
  makeSortable(topTable);
  explore(topTable, RUN);
}
