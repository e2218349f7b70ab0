// What follows the chosen comparison: its answer, the overview figure and the leading pathways' pictures.

const GALLERY = 6; // places, of which a published map takes two
const GOLDEN = 0.618034; // Its multiples spread points evenly, with no random numbers.

/** The shifts of each leading pathway's genes as a strip of dots, below those of all genes. */
function strips(comparison) {
  const { values, leading, scale, centred } = DATA.comparisons[comparison];
  const shiftsOf = (genes) => genes.filter((gene) => !missing(values[gene]?.[0])).map((gene) => [gene, values[gene][0]]);
  const rows = leading.map((pathway) => shiftsOf(DATA.pathways[pathway].genes));
  const limit = scaleLimit(rows.flat().map(([, shift]) => 1.5 * shift));
  const x = (shift) => `${50 + 48 * Math.max(-1, Math.min(1, shift / limit))}%`;
  const strip = (...shapes) => svg("svg", { height: 30 }, svg("line", { x1: "50%", x2: "50%", y2: 30, stroke: LOOK.faint }), ...shapes);
  const dot = ([gene, shift], at) =>
    svg("circle", { cx: x(shift), cy: 6 + 18 * ((at * GOLDEN) % 1), r: 3, fill: centred ? LOOK.diverging.at(shift > 0 ? -1 : 0) : LOOK.listed, opacity: 0.55 },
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
    html("span", {}, `The database's ${whole(all.length)} tested genes`), strip(span(0.025, 2), span(0.25, 12)),
    ...leading.flatMap((pathway, at) => [opener({ pathway, comparison }), strip(...rows[at].map(dot))]),
    html("span"), svg("svg", { height: 20 }, ...(centred ? [-1, -0.5, 0, 0.5, 1] : [0, 0.5, 1]).map(tick)));
  const caption = `${scale}. Each dot is a gene of the pathway. The grey bar holds half of all genes, and its line 95%.`;
  return html("figure", {}, figure, html("figcaption", {}, caption));
}

/** The share of a list that each leading pathway holds, beside its share of the background. */
function overlaps(comparison) {
  const { values, leading } = DATA.comparisons[comparison], background = Object.values(values);
  const rows = leading.map((pathway) => own(RANKED, { pathway, comparison })[0]), listed = background.filter(([value]) => value).length;
  const shares = rows.map((row) => [row.n_overlap / listed, row.n_genes / background.length]), most = Math.max(...shares.flat());
  const x = (share) => `${(60 * share) / most}%`;
  function bars(row, at) {
    const [ofList, ofBackground] = shares[at];
    return svg("svg", { height: 30 },
      svg("rect", { y: 4, width: x(ofList), height: 13, fill: LOOK.listed }), svg("rect", { y: 18, width: x(ofBackground), height: 7, fill: LOOK.faint }),
      svg("text", { x: x(Math.max(ofList, ofBackground)), dx: 6, y: 16, "font-size": 12, fill: LOOK.muted }, `${(100 * ofList).toFixed(0)}% of the list`));
  }
  const caption = `The purple bar is the pathway's share of the list's ${whole(listed)} genes, and the grey bar its share of the background's ${whole(background.length)}.`;
  return html("figure", {}, html("div", { class: "strips" }, ...rows.flatMap((row, at) => [opener(row), bars(row, at)])), html("figcaption", {}, caption));
}

/** Each comparison's best pathways, with a dot for every comparison. */
function grid() {
  const pathways = new Set(DATA.grid.map(([pathway]) => pathway));
  const rows = (RANKED.length ? RANKED : TESTED).filter((row) => pathways.has(row.pathway));
  const strength = (row) => Math.max(0, RANKED.length ? row.score : Math.min(10, -Math.log10(row.pval_pathway ?? 1)));
  const strongest = rows.reduce((most, row) => Math.max(most, strength(row)), 3);
  function cell(view) {
    const [row] = own(rows, view), p = RANKED.length ? row?.pval_adj : row?.pval_pathway;
    if (missing(p)) return html("td");
    const colour = DATA.comparisons[view.comparison].listed ? LOOK.listed : LOOK.directions[row.direction ?? ""];
    const fill = { fill: isFound(p) || row.lead ? colour : "none", "fill-opacity": row.lead ? 0.32 : undefined };
    const mark = svg("circle", { cx: 14, cy: 12, r: 2 + 8 * Math.sqrt(strength(row) / strongest), stroke: colour, ...fill });
    const node = html("td", { class: "dot", title: `adjusted p ${pText(p)} ${row.direction ?? ""}` }, svg("svg", { width: 28, height: 24 }, mark));
    node.addEventListener("click", () => openPathway(view));
    return node;
  }
  // The columns go by the shortest names that tell them apart.
  const namesBy = (field) => DATA.comparisons.map((comparison) => comparison[field]);
  const names = ["split", "group"].map(namesBy).find((all) => all.every(Boolean) && new Set(all).size === all.length) ?? namesBy("name");
  function line([pathway, owner], at) {
    const isFirst = owner !== DATA.grid[at - 1]?.[1], [row] = own(rows, { pathway, comparison: owner });
    return html("tr", { class: isFirst ? "first" : undefined },
      html("th", { scope: "row" }, titleOf(pathway)),
      ...DATA.comparisons.map((_, comparison) => cell({ pathway, comparison })),
      html("td", { class: "minor" }, isFirst ? names[owner] : ""),
      html("td", { class: "minor genes" }, ...withArrows((row.leading ?? wentIn(owner, row.genes)).slice(0, 4))));
  }
  const head = html("tr", {}, html("th"), ...names.map((name) => html("th", { scope: "col" }, html("span", {}, name))),
    ...["Chosen for", "Leading genes there"].map((name) => html("th", { class: "minor" }, name)));
  const table = html("table", { class: "grid" }, html("thead", {}, head), html("tbody", {}, ...DATA.grid.map(line)));
  const caption = [
    `The larger a dot, the ${RANKED.length ? "more the pathway stands out" : "smaller the p-value"}.`,
    `It is filled where the adjusted p is below ${LEVEL}${rows.some((row) => row.lead) ? ", and pale for a lead" : ""}.`,
    rows.some((row) => row.direction) ? "Red is up, blue is down and purple is mixed." : "",
    "Choose a dot for its picture.",
  ];
  return html("figure", {}, html("div", { class: "scroll" }, table), html("figcaption", {}, caption.join(" ")));
}

function showGallery(comparison) {
  const { leading, text } = DATA.comparisons[comparison];
  byId("gallery").replaceChildren();
  byId("pictures").hidden = !leading.length;
  let room = GALLERY;
  const fits = (pathway) => (room -= DATA.pathways[pathway].scene?.published ? 2 : 1) >= 0;
  const frames = leading.filter(fits).map((pathway) => {
    const view = { pathway, comparison }, frame = html("div");
    const about = aboutView(view, DATA.comparisons.length > 1 ? [text] : []);
    byId("gallery").append(html("article", {}, html("h3", {}, opener(view, headingOf(pathway))), html("p", { class: "hint" }, ...about), frame));
    return [frame, view];
  });
  for (const [frame, view] of frames) {
    if (DATA.pathways[view.pathway].scene || !paintHeat(frame, view)) paintPathway(frame, view);
  }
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
const overview = DATA.comparisons.length > 1 ? grid : () => (DATA.comparisons[0].listed ? overlaps(0) : strips(0));
byId("overview-figure")?.append(...savable("overview", overview));
showComparison();
