// On a phone, a table that is too wide is stacked: each row becomes a block, in which each cell shows its heading.
function stackWideTables() {
  for (const table of document.querySelectorAll("table:not(#top-table)")) {
    table.classList.remove("stacked");
    if (window.innerWidth > NARROW || table.offsetWidth <= table.parentElement.clientWidth) continue;
    const headings = [...table.tHead.rows[0].cells].map((cell) => cell.innerText.replace(/\s+/g, " "));
    for (const row of table.tBodies[0].rows) {
      for (const cell of row.cells) cell.dataset.heading = headings[cell.cellIndex];
    }
    table.classList.add("stacked");
  }
}

stackWideTables();
window.addEventListener("resize", stackWideTables);
document.addEventListener("toggle", stackWideTables, true);
