// The forest plot of one variant or gene, and the regional plot of one locus. plot_data.py packs their numbers.
const X_STEPS = 65535;
const Y_STEPS = 254;
const MISSING = 255;
const BYTES_FOR_PLACE = 3;
const GENOME_WIDE = -Math.log10(5e-8);
const NARROW = 560; // pixels
const NARROWEST_COLUMN = 280;
const GENE_FONT = 11;
const GENE_ROW = 22;

// A row for each study. In a narrow window its bar goes under its name and numbers, not between them.
function forestPlot(run, effects, width) {
  const narrow = width < NARROW;
  const row = narrow ? 32 : 22;
  const top = titleHeight(run.mark) + 22;
  const names = [...run.studies, "Pooled"].slice(0, effects.printed.length);
  const bottom = top + row * names.length;
  const svg = newPlot(width, bottom + 42, "table", `Forest plot of ${effects.title}`);
  addTitle(svg, effects.title, run.mark, width);

  const widest = (texts) => Math.max(...texts.map((text) => textWidth(text)));
  const effectEnd = width - widest(effects.printed.map(([, p]) => p)) - 16;
  const effectStart = effectEnd - widest(["Beta (se)", ...effects.printed.map(([effect]) => effect)]) - 16;
  const nameWidth = narrow ? effectStart : Math.min(widest(["Study", ...names]) + 1, 0.3 * width);
  const [left, right] = narrow ? [16, width - 16] : [nameWidth + 24, effectStart];
  const addRow = (texts, y, role, attributes = {}) => {
    const group = add(svg, "g", { role: "row", ...attributes });
    addText(group, fitted(texts[0], nameWidth), 0, y, "start", { role });
    addText(group, texts[1], effectEnd, y, "end", { role });
    addText(group, texts[2], width - 1, y, "end", { role });
    return group;
  };
  addRow(["Study", "Beta (se)", "p"], top - 7, "columnheader", { "font-weight": "bold" });
  addLine(svg, 0, top, width, top);

  const intervals = effects.middle.map((middle, i) =>
    middle === null ? [] : [middle - (effects.reach[i] ?? 0), middle + (effects.reach[i] ?? 0)],
  );
  const ends = [0, ...intervals.flat()];
  const margin = 0.06 * (Math.max(...ends) - Math.min(...ends)) || 1;
  const [low, high] = [Math.min(...ends) - margin, Math.max(...ends) + margin];
  const x = linearScale(low, high, left, right);
  names.forEach((study, i) => {
    const pooled = i === run.studies.length;
    const y = top + row * i + (narrow ? 24 : row / 2);
    if (i % 2) add(svg, "rect", { y: top + row * i, width, height: row, fill: "#f5f7f8" });
    const group = addRow([study, ...effects.printed[i]], top + row * i + 15, "cell", { class: pooled ? "pooled" : "study" });
    const reach = narrow ? 7 : row / 2;
    if (ends.length > 1) addLine(group, x(0), y - reach, x(0), y + reach, { class: "zero", stroke: GREY });
    if (effects.middle[i] === null) return;
    const [from, to] = intervals[i].map(x);
    const middle = x(effects.middle[i]);
    if (pooled) return add(group, "path", { d: `M${from} ${y}L${middle} ${y - 6} ${to} ${y} ${middle} ${y + 6}z` });
    addLine(group, from, y, to, y, { class: "interval", stroke: run.colour, "stroke-width": 1.6 });
    const square = { x: middle - 3.5, y: y - 3.5, width: 7, height: 7 };
    add(group, "rect", { class: "beta", ...square, fill: run.colour });
  });
  if (ends.length > 1) addAxis(svg, low, high, left, right, bottom, effects.axis);
  else addText(svg, "No study gives a signed effect that can be drawn.", 0, bottom + 20);
  return svg;
}

// The variants of a region, the lead first. `across` and each study's `heights` run from 0 to 1.
function unpacked(region, studies) {
  const bytes = Uint8Array.from(atob(region.points), (letter) => letter.charCodeAt(0));
  const size = BYTES_FOR_PLACE + studies;
  return Array.from({ length: bytes.length / size }, (_, i) => {
    const [high, low, replicates, ...heights] = bytes.subarray(i * size, (i + 1) * size);
    const across = (high * 256 + low) / X_STEPS;
    return { across, replicates, heights: heights.map((height) => (height === MISSING ? null : height / Y_STEPS)) };
  });
}

// Each gene in the first row that has room for its span and its name, in pixels from the left of a panel.
function geneRows(genes, width) {
  const freeFrom = [];
  return genes.map(([gene, first, last]) => {
    const name = fitted(gene, width / 2, GENE_FONT);
    const [start, end] = [first, last].map((steps) => (steps / X_STEPS) * width);
    const half = textWidth(name, GENE_FONT) / 2 + 3;
    const middle = Math.min(Math.max((start + end) / 2, half), width - half);
    let row = freeFrom.findIndex((free) => free <= Math.min(start, middle - half));
    if (row < 0) row = freeFrom.length;
    freeFrom[row] = Math.max(end, middle + half) + 4;
    return { name, start, end, middle, row };
  });
}

function addDiamond(parent, x, y, colour) {
  const place = `translate(${x} ${y})`;
  return add(parent, "path", { d: "M-5 0 0-5 5 0 0 5z", transform: place, fill: colour, stroke: INK });
}

function addStudyPanel(parent, run, region, variants, study, box) {
  const panel = add(parent, "g", { class: "study" });
  const x = linearScale(0, 1, box.left, box.left + box.width);
  const y = linearScale(0, 1, box.base, box.top + 30);
  addText(panel, fitted(run.studies[study], box.width - 4), x(0) + 4, box.top + 23, "start", { class: "name" });
  addText(panel, region.tops[study].toLocaleString("en"), x(0) - 5, y(1) + 7, "end", { class: "top", "font-size": 11 });
  addText(panel, "0", x(0) - 5, y(0) + 3, "end", { "font-size": 11 });
  add(panel, "path", { d: `M${x(0)} ${y(1)}V${y(0)}H${x(1)}`, fill: "none", stroke: INK, "stroke-width": 0.7 });
  const significant = y(GENOME_WIDE / region.tops[study]);
  addLine(panel, x(0), significant, x(1), significant, { stroke: GREY, "stroke-dasharray": "1 3" });
  for (const variant of [...variants].reverse()) { // the strongest are drawn last, on top
    if (variant.heights[study] === null) continue;
    const [cx, cy] = [x(variant.across), y(variant.heights[study])];
    if (variant === variants[0]) addDiamond(panel, cx, cy, run.leadColour).classList.add("lead");
    else add(panel, "circle", { cx, cy, r: 2.3, fill: variant.replicates ? run.colour : "#a8a8a8" });
  }
}

// A panel for each study, in columns if there are many, with the genes under each column.
function regionalPlot(run, region, name, width) {
  const n = run.studies.length;
  const columns = Math.min(n <= 8 ? 1 : n <= 26 ? 2 : 3, Math.floor(width / NARROWEST_COLUMN));
  const rows = Math.ceil(n / columns);
  const panelHeight = n <= 3 ? 128 : n <= 8 ? 92 : 70;
  const gutter = 52;
  const panelWidth = (width - 10) / columns - gutter;
  const variants = unpacked(region, n);
  const genes = geneRows(region.genes, panelWidth);
  const top = titleHeight(run.mark);
  const genesTop = top + rows * panelHeight;
  const axisY = genesTop + GENE_ROW * Math.max(0, ...genes.map((gene) => gene.row + 1)) + 10;
  const key = ["Lead variant", `Replicates by ${run.method}`, "p = 5e−8"];
  const keyRows = width < NARROW ? key.length : 1;

  const svg = newPlot(width, axisY + 46 + 18 * keyRows, "img", `Regional plot of each study around ${name}`);
  addTitle(svg, `Around ${name}`, run.mark, width);
  addText(svg, "−log₁₀ p", 0, 0, "middle", { transform: `translate(11 ${(top + genesTop) / 2}) rotate(-90)` });
  for (let column = 0; column < columns; column++) {
    const left = gutter + column * (panelWidth + gutter);
    for (let row = 0; row < rows && column * rows + row < n; row++) {
      const box = { left, width: panelWidth, top: top + row * panelHeight, base: top + (row + 1) * panelHeight };
      addStudyPanel(svg, run, region, variants, column * rows + row, box);
    }
    for (const gene of genes) {
      const group = add(svg, "g", { class: "gene" });
      const y = genesTop + GENE_ROW * (gene.row + 1) + 2;
      addLine(group, left + gene.start, y, left + Math.max(gene.end, gene.start + 1.5), y, { "stroke-width": 3 });
      const font = { "font-size": GENE_FONT, "font-style": "italic" };
      addText(group, gene.name, left + gene.middle, y - 5, "middle", font);
    }
    const label = `Chromosome ${region.chrom} (${run.scale})`;
    addAxis(svg, region.start / 1e6, region.end / 1e6, left, left + panelWidth, axisY, label);
  }

  let [x, y] = [gutter, axisY + 52];
  key.forEach((text, i) => {
    if (i === 0) addDiamond(svg, x + 6, y, run.leadColour);
    if (i === 1) add(svg, "circle", { cx: x + 6, cy: y, r: 3.5, fill: run.colour });
    if (i === 2) addLine(svg, x, y, x + 13, y, { stroke: GREY, "stroke-dasharray": "1 3" });
    addText(svg, text, x + 18, y + 4);
    if (keyRows > 1) y += 18;
    else x += textWidth(text) + 40;
  });
  return svg;
}

// What the regional plot had to leave out, in words. It is empty if the plot shows everything.
function omissions(run, region) {
  const shown = unpacked(region, run.studies.length).length;
  const [some, all] = [shown, region.tested].map((count) => count.toLocaleString("en"));
  return [
    shown < region.tested &&
      `To keep this file small, the plot shows ${some} of the region's ${all} tested variants: ` +
        "the strongest, and an even sample of the rest.",
    region.genesLeftOut && `It leaves out ${region.genesLeftOut} of the region's genes, for lack of room.`,
  ].filter(Boolean).join(" ");
}
