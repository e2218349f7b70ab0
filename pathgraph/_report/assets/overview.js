// What follows the chosen comparison: its answer, the overview figure and the leading pathways' pictures.

const GALLERY = 6, GRID_ROWS = 20;
const GOLDEN = 0.618034; // Its multiples spread points evenly, with no random numbers.

/** The shifts of each leading pathway's genes as a strip of dots, below those of all genes. */
function strips(comparison) {
  const { values, leading, scale } = DATA.comparisons[comparison];
  const shiftsOf = (genes) => genes.filter((gene) => !missing(values[gene]?.[0])).map((gene) => [gene, values[gene][0]]);
  const rows = leading.map((pathway) => shiftsOf(DATA.pathways[pathway].genes));
  const limit = scaleLimit(rows.flat().map(([, shift]) => 1.5 * shift));
  const x = (shift) => `${50 + 48 * Math.max(-1, Math.min(1, shift / limit))}%`;
  const strip = (...shapes) => svg("svg", { height: 30 }, svg("line", { x1: "50%", x2: "50%", y2: 30, stroke: LOOK.faint }), ...shapes);
  const dot = ([gene, shift], at) =>
    svg("circle", { cx: x(shift), cy: 6 + 18 * ((at * GOLDEN) % 1), r: 3, fill: LOOK.diverging.at(shift > 0 ? -1 : 0), opacity: 0.55 },
      svg("title", {}, `${symbolOf(gene)}: ${decimal(shift)}`));
  const all = shiftsOf(Object.keys(values)).map(([, shift]) => shift).sort((a, b) => a - b);
  const span = (tail, width) => {
    const [x1, x2] = [tail, 1 - tail].map((share) => x(all[Math.round(share * (all.length - 1))] ?? 0));
    return svg("line", { x1, x2, y1: 15, y2: 15, stroke: LOOK.muted, "stroke-width": width });
  };
  const tick = (share) =>
    svg("text", { x: x(share * limit), y: 14, "font-size": 12, fill: LOOK.muted, "text-anchor": ["start", "middle", "end"][Math.trunc(share) + 1] },
      `${{ "-1": "≤ ", 1: "≥ " }[share] ?? ""}${String(share * limit).replace("-", "−")}`);
  const figure = html("div", { class: "strips" },
    html("span", {}, `All ${whole(all.length)} measured genes`), strip(span(0.025, 2), span(0.25, 12)),
    ...leading.flatMap((pathway, at) => [opener({ pathway, comparison }), strip(...rows[at].map(dot))]),
    html("span"), svg("svg", { height: 20 }, ...[-1, -0.5, 0, 0.5, 1].map(tick)));
  const caption = `${scale}. Each dot is a gene of the pathway. The grey bar holds half of all genes, and its line 95%.`;
  return html("figure", {}, figure, html("figcaption", {}, caption));
}

/** The leading pathways of all comparisons, with a dot for each comparison. */
function grid() {
  const turns = DATA.comparisons.flatMap(({ leading }) => leading.map((pathway, turn) => [turn, pathway]));
  const pathways = [...new Set(turns.sort((a, b) => a[0] - b[0]).map(([, pathway]) => pathway))].slice(0, GRID_ROWS);
  const rows = (RANKED.length ? RANKED : TESTED).filter((row) => pathways.includes(row.pathway));
  const strength = (row) => Math.max(0, RANKED.length ? row.score : Math.min(10, -Math.log10(row.pval_pathway ?? 1)));
  const strongest = rows.reduce((most, row) => Math.max(most, strength(row)), 3);
  function cell(view) {
    const [row] = own(rows, view), p = RANKED.length ? row?.pval_adj : row?.pval_pathway;
    if (missing(p)) return html("td");
    const colour = { up: LOOK.diverging.at(-1), down: LOOK.diverging[0] }[row.direction] ?? LOOK.muted;
    const r = 2 + 8 * Math.sqrt(strength(row) / strongest);
    const mark = svg("circle", { cx: 14, cy: 12, r, fill: p <= LEVEL ? colour : "none", stroke: colour });
    const node = html("td", { title: `adjusted p ${pText(p)} ${row.direction ?? ""}` }, svg("svg", { width: 28, height: 24 }, mark));
    node.addEventListener("click", () => openPathway(view));
    return node;
  }
  const line = (pathway) =>
    html("tr", {}, html("th", { scope: "row" }, titleOf(pathway)), ...DATA.comparisons.map((_, comparison) => cell({ pathway, comparison })));
  const splits = DATA.comparisons.map(({ split }) => split), bySplit = new Set(splits).size === splits.length && splits.every(Boolean);
  const names = bySplit ? splits : DATA.comparisons.map(({ name }) => name);
  const head = html("tr", {}, html("th"), ...names.map((name) => html("th", { scope: "col" }, html("span", {}, name))));
  const table = html("table", { class: "grid" }, html("thead", {}, head), html("tbody", {}, ...pathways.map(line)));
  const caption = `The larger a dot, the ${RANKED.length ? "more the pathway stands out" : "smaller the p-value"}. It is filled where the adjusted p is 0.05 or less. `
    + `${RANKED.length ? "Red is up, blue is down and grey is mixed. " : ""}Choose a dot for its picture.`;
  return html("figure", {}, html("div", { class: "scroll" }, table), html("figcaption", {}, caption));
}

function showGallery(comparison) {
  const { leading, text } = DATA.comparisons[comparison];
  byId("gallery").replaceChildren();
  byId("pictures").hidden = !leading.length;
  const frames = leading.slice(0, GALLERY).map((pathway) => {
    const view = { pathway, comparison }, frame = html("div");
    const about = aboutView(view, DATA.comparisons.length > 1 ? [text] : []);
    byId("gallery").append(html("article", {}, html("h3", {}, opener(view, DATA.pathways[pathway].heading)), html("p", { class: "hint" }, ...about), frame));
    return [frame, view];
  });
  for (const [frame, view] of frames) paintPathway(frame, view);
}

function showComparison() {
  const comparison = byId("shown").selectedIndex;
  document.querySelectorAll(".answer").forEach((node, at) => (node.hidden = at !== comparison));
  if (byId("gallery")) showGallery(comparison);
}

for (const button of document.querySelectorAll(".answer [data-pathway]")) {
  const view = { pathway: Number(button.dataset.pathway), comparison: Number(button.closest(".answer").dataset.comparison) };
  button.addEventListener("click", () => openPathway(view));
}
byId("shown").addEventListener("change", showComparison);
// The genes of a list have no shifts to show in a strip.
byId("overview-figure")?.append(...savable("overview", DATA.comparisons.length > 1 || DATA.comparisons[0].listed ? grid : () => strips(0)));
showComparison();
