// One pathway in one comparison: its picture, what each analysis says of it, and the view with its genes.

const TILES = 160;

/** A round end for a centred scale, which a few outliers may pass so that they do not bleach the rest. */
function scaleLimit(values) {
  const sizes = values.map(Math.abs).filter((size) => size > 0).sort((a, b) => a - b);
  if (!sizes.length) return 1;
  const most = sizes[Math.ceil(0.95 * (sizes.length - 1))], unit = 10 ** Math.floor(Math.log10(most));
  return Number(([1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15].find((step) => step * unit >= most) * unit).toPrecision(2));
}

const measuredGenes = (pathway, values) =>
  pathway.genes.filter((gene) => values[gene]).sort((a, b) => Math.abs(values[b][1]) - Math.abs(values[a][1]));

/** The scene of a pathway that was not laid out: its measured genes in rows, from up to down. */
function tileScene(pathway, { values, listed }) {
  const measured = measuredGenes(pathway, values), genes = measured.slice(0, TILES).sort((a, b) => values[b][0] - values[a][0]);
  const width = 10 + 5 * Math.min(14, Math.max(4, ...genes.map((gene) => symbolOf(gene).length)));
  const columns = Math.max(1, Math.min(genes.length, Math.floor(Math.min(400, (innerWidth - 40) / 1.15) / width)));
  const cells = genes.map((gene, at) => [(at % columns) * width, 12 * Math.floor(at / columns), width, 12, gene, symbolOf(gene)]);
  const size = [columns * width, 12 * Math.ceil(genes.length / columns)];
  const which = genes.length < measured.length ? `${listed ? TILES : `the ${TILES} that changed most`} of ` : "";
  const why = pathway.wired ? `This report draws the wiring of the best ${DATA.maxPictures} pathways; pg.pl.pathway draws any.` : "This pathway has no wiring.";
  const notes = [why, `Showing ${which}its ${whole(measured.length)} ${listed ? "genes in the background" : "measured genes"}, of ${whole(pathway.genes.length)} in all.`];
  return { size, boxes: [{ at: [0, 0, ...size], genes, cells }], edges: [], notes };
}

const own = (rows, { pathway, comparison }) => rows.filter((row) => row.pathway === pathway && row.comparison === comparison);
const pText = (value) => (value < 1e-300 ? pvalue(value) : `= ${pvalue(value)}`);

const arrowsText = (genes) => genes.map(([symbol, way]) => symbol + WENT[way]).join(", ");
const overlapText = (row) => `${whole(row.n_overlap)} of ${whole(row.n_genes)}, ${row.fold_enrichment.toFixed(1)} × chance`;

/** Some genes' symbols, each with the way that it went in a comparison. */
function wentIn(comparison, genes) {
  const way = (shift) => (shift ? (shift > 0 ? "up" : "down") : "");
  return genes.map((gene) => [symbolOf(gene), way(DATA.comparisons[comparison].values[gene]?.[0])]);
}

/** The cores that were found in a view's pathway, or lie wholly in it. */
function coresOf(view) {
  const inside = new Set(DATA.pathways[view.pathway].genes);
  return CORES.filter((core) => core.comparison === view.comparison)
    .filter((core) => core.pathway === view.pathway || core.genes.every((gene) => inside.has(gene)));
}

function rankingLines(row) {
  if (missing(row.pval)) return [`Ranking: ${row.note}`];
  const size = missing(row.n_overlap) ? `${whole(row.n_genes)} genes${row.direction ? `, ${row.direction}` : ""}` : `in the list: ${overlapText(row)}`;
  const lines = [`Ranking (${size}): adjusted p ${pText(row.pval_adj)}${row.lead ? ", a lead" : ""}`];
  if (!missing(row.score_footprint)) {
    lines.push(`Score ${decimal(row.score)}: ${decimal(row.score_members)} from its own genes, and ${decimal(row.score_footprint)} from the targets of its factors`);
  }
  if (row.drivers?.length) lines.push(`Drivers, by the activity that their targets show: ${arrowsText(row.drivers)}`);
  return lines;
}

/** What the analyses say: the pathway, its drivers, its cores. A `view` is a pathway and a comparison, and may be a row of the test. */
function verdicts(view) {
  const [ranked] = own(RANKED, view), [tested] = own(TESTED, view), lines = ranked ? rankingLines(ranked) : [];
  const cores = coresOf(view).slice(0, LOOK.modules.length).map((core) => `Core ${core.core}: ${arrowsText(wentIn(view.comparison, core.genes))}`);
  if (cores.length) lines.push(cores.join(". "));
  if (tested && !missing(tested.pval_pathway)) lines.push(`Graph test of the pathway: adjusted p ${pText(tested.pval_pathway)}`);
  else if (tested?.component < 0) lines.push(`Not tested with the graph: ${tested.note.replace("not tested: ", "")}`);
  if (view.component >= 0) {
    const about = `Component ${view.component} (${whole(view.n_genes)} genes, k = ${view.k})`;
    lines.push(missing(view.pval) ? `${about} has no p-value: ${view.note}` : `${about}: p ${pText(view.pval)}`);
  }
  return lines;
}

const listedText = (value) => (value ? "in the list" : "not in the list");

function describeGene(gene, measured, smooth, listed) {
  const names = [...new Set([symbolOf(gene), DATA.genes[gene][0], measured?.[3]])].filter(Boolean);
  const heading = names[0] + (names.length > 1 ? ` (${names.slice(1).join(", ")})` : "");
  if (listed) return `${heading}\n${measured ? listedText(measured[0]) : "not in the background"}`;
  if (!measured) return `${heading}\nnot measured`;
  const [shift, t, p] = measured, test = missing(p) ? `statistic ${decimal(t)}` : `t = ${decimal(t)}, p ${pText(p)}`;
  return `${heading}\nshift ${decimal(shift)}\n${test}${missing(smooth) ? "" : `\nsmooth shift ${decimal(smooth)}`}`;
}

function outlinesOf(view, scene, values) {
  const cores = coresOf(view).map((core) => ({ name: `core ${core.core}`, genes: core.genes }));
  const last = LOOK.modules.length - 1;
  if (cores.length > last + 1) cores.push({ name: "further cores", genes: cores.splice(last).flatMap((core) => core.genes) });
  const outlines = cores.map(({ name, genes }, at) => ({ name, genes: new Set(genes), colour: LOOK.modules[at], width: 1.6 }));
  const members = new Set(view.genes);
  const others = members.size && scene.boxes.some((box) => box.cells.some((cell) => values[cell[4]] && !members.has(cell[4])));
  // A published drawing shows all components, so the chosen one is outlined even beside the cores.
  if (others && (scene.published || !cores.length)) outlines.push({ name: `in component ${view.component}`, genes: members, colour: LOOK.ink, width: 0.9 });
  return outlines;
}

/** The function that gives the sign of a gene that is a significant regulator, or one of the pathway's drivers. */
function factorsOf(view) {
  const drivers = (own(RANKED, view)[0]?.drivers ?? []).map(([name, way]) => [name, way === "up" ? 1 : -1]);
  const signs = new Map([...drivers, ...DATA.comparisons[view.comparison].factors].map(([name, sign]) => [name.toLowerCase(), sign]));
  return (gene) => signs.get(symbolOf(gene).toLowerCase());
}

function paintPathway(parent, view, colour = "shift") {
  const pathway = DATA.pathways[view.pathway], { values, scale: name, smoothScale, listed, centred, text } = DATA.comparisons[view.comparison];
  if (pathway.why) return parent.replaceChildren(html("p", {}, pathway.why));
  const smooth = new Map(own(TESTED, view).flatMap((part) => part.genes.map((gene, at) => [gene, part.smooth[at]])));
  const scale = colour === "shift"
    ? { name, value: (gene) => values[gene]?.[0], listed, missing: listed ? "not in the background" : "not measured" }
    : { name: smoothScale, value: (gene) => smooth.get(gene), missing: "not measured or in no component" };
  unpackDrawing(pathway.scene);
  const part = pathway.parts?.[view.part], scene = part ?? pathway.scene ?? tileScene(pathway, { values, listed });
  const drawn = new Set(scene.boxes.flatMap((box) => box.cells.map((cell) => cell[4])));
  paintPicture(parent, {
    scene,
    heading: headingOf(view.pathway),
    about: [text, ...verdicts(view)],
    scale: { ...scale, centred, limit: scaleLimit([...drawn].map((gene) => scale.value(gene) ?? 0)) },
    outlines: outlinesOf(view, scene, values),
    // Tiles lie edge to edge, and leave no room for a mark.
    factor: scene.published || scene.edges.length ? factorsOf(view) : undefined,
    notes: part ? ["The pathway is too dense to draw whole, so this is the component by itself."] : [],
    symbol: symbolOf,
    describe: (gene) => describeGene(gene, values[gene], smooth.get(gene), listed),
  });
}

function listGenes(view) {
  const { values, unit, listed: isList } = DATA.comparisons[view.comparison], tested = view.component >= 0;
  const listed = tested ? view.genes : measuredGenes(DATA.pathways[view.pathway], values);
  const percent = (share) => (missing(share) ? "" : `${(100 * share).toFixed(1).replace("-", "−")}%`);
  const hasP = listed.some((gene) => !missing(values[gene][2]));
  const columns = [
    { name: "Gene", text: true, value: ([gene]) => symbolOf(gene), show: (_, [gene]) => geneLink(DATA.genes[gene]) },
    isList && { name: "In the list", text: true, value: ([gene]) => (values[gene][0] ? "yes" : "no") },
    !isList && { name: `Shift (${unit})`, value: ([gene]) => values[gene][0], show: decimal, largestFirst: true },
    !isList && { name: hasP ? "t" : "Statistic", value: ([gene]) => values[gene][1], show: decimal, largestFirst: true, minor: hasP },
    hasP && { name: "p", value: ([gene]) => values[gene][2], show: pvalue, help: "The gene's own test, not adjusted" },
    tested && { name: "Contribution", value: ([, at]) => view.share[at], show: percent, largestFirst: true, help: "Its part of the squared smooth shift" },
  ].filter(Boolean);
  sortableTable(byId("pathway-genes"), columns, { pageSize: 20, noun: isList ? "genes in the background" : "measured genes" })(listed.map((gene, at) => [gene, at]));
}

/** The lines below a pathway's heading, and the link to its source. */
function aboutView(view, first) {
  const [site] = DATA.sources[DATA.pathways[view.pathway].source] ?? [], text = [...first, ...verdicts(view)].join("\n");
  return site ? [`${text}\n`, pathwayLink(view.pathway, `Open at ${site}`)] : [text];
}

/** The way from a pathway to the one that explains it, and to those that it stands for. */
function familyOf(view) {
  const [row] = own(RANKED, view), nodes = [];
  if (row?.explained_by >= 0) nodes.push(html("div", {}, "It is in the family of ", opener({ ...view, pathway: row.explained_by })));
  if (row?.family.length) {
    const member = (each) => html("div", {}, opener(each), " ", html("small", { class: isFound(each.pval_adj) ? "significant" : undefined }, `adjusted p ${pText(each.pval_adj)}`));
    nodes.push(html("details", {}, html("summary", {}, `${whole(row.family.length)} similar`), ...row.family.map(member)));
  }
  return nodes;
}

let views = [];

/** Open a pathway at a row of the test, or as a whole at any other `{ pathway, comparison }`. */
function openPathway(row) {
  views = DATA.comparisons.flatMap((_, comparison) => {
    const view = { pathway: row.pathway, comparison };
    return [view, ...own(TESTED, view).filter((each) => each.component >= 0)];
  });
  const name = (each) =>
    (DATA.comparisons.length > 1 ? `${DATA.comparisons[each.comparison].name}, ` : "") +
    (each.component >= 0 ? `component ${each.component}, ${whole(each.n_genes)} genes` : "all genes");
  const choice = byId("pathway-result");
  choice.replaceChildren(...views.map((each) => html("option", {}, name(each))));
  choice.selectedIndex = views.includes(row) ? views.indexOf(row) : views.findIndex((each) => each.comparison === row.comparison);
  choice.hidden = views.length === 1;
  if (!byId("pathway").open) byId("pathway").showModal();
  showView();
  byId("pathway").scrollTop = 0;
}

function showView() {
  const view = views[byId("pathway-result").selectedIndex], colour = byId("pathway-colour");
  colour.hidden = !own(TESTED, view).some((row) => row.component >= 0);
  byId("pathway-title").textContent = headingOf(view.pathway);
  byId("pathway-about").replaceChildren(...aboutView(view, [DATA.comparisons[view.comparison].text]));
  byId("pathway-family").replaceChildren(...familyOf(view));
  // A gene set has no map, so its heat map comes first.
  document.querySelector("#pathway .beside")[DATA.pathways[view.pathway].scene ? "append" : "before"](byId("pathway-heat"));
  paintHeat(byId("pathway-heat"), view);
  listGenes(view);
  paintPathway(byId("pathway-picture"), view, colour.hidden ? "shift" : colour.value);
}

const opener = (view, text = titleOf(view.pathway)) => button(text, { class: "link" }, () => openPathway(view));

for (const id of ["pathway-result", "pathway-colour"]) byId(id).addEventListener("change", showView);
byId("close").addEventListener("click", () => byId("pathway").close());
