// The finds of a search, their modules in the graph, and their number against chance.

function nullChart({ names, heights, observed, found, resampling }) {
  const [width, base, tallest] = [420, 125, 75], step = width / names.length, most = Math.max(...heights);
  const label = (x, y, text, more = {}) => svg("text", { x, y, "text-anchor": "middle", "font-size": 11, ...more }, text);
  const shapes = names.flatMap((name, at) => {
    const x = step * (at + 0.5), height = (tallest * heights[at]) / most, accent = { fill: LOOK.diverging.at(-1) };
    const marker = at === observed ? [label(x, base - height - 30, whole(found), accent), label(x, base - height - 17, "▼", accent)] : [];
    return [
      rectangle([x - 0.4 * step, base - height, 0.8 * step, height], LOOK.faint, "none"),
      label(x, base - height - 3, heights[at] ? whole(heights[at]) : ""),
      label(x, base + 14, name, { "font-size": Math.min(11, (1.5 * step) / name.length) }),
      ...marker,
    ];
  });
  const axis = svg("path", { d: `M0,${base}H${width}`, stroke: LOOK.muted });
  const caption = `How many ${resampling}s (bars) gave each number of finds. The red mark is the number observed.`;
  const chart = svg("svg", { viewBox: `0 0 ${width} ${base + 20}`, role: "img", "aria-label": caption }, ...shapes, axis);
  return html("figure", {}, chart, html("figcaption", {}, caption));
}

function setUpSearch({ comparisons, genes }) {
  const symbol = (gene) => genes[gene][1];
  const chosen = () => comparisons[byId("search-comparison").selectedIndex];
  const columns = [
    { name: "Genes", text: true, value: (row) => row.genes.map(symbol).join(", "), show: (_, row) => withCommas(row.genes.map((gene) => geneLink(genes[gene]))) },
    { name: "Module", value: (row) => row.module },
    pvalueColumn("pval", "p", "The subgraph's own p-value, not corrected", { minor: false }),
    comparisons.some(({ rows }) => rows[0] && "pval_fwer" in rows[0]) &&
      pvalueColumn("pval_fwer", "Family-wise p", "Corrected for the whole search", { minor: false, corrected: true }),
  ].filter(Boolean);
  const setRows = sortableTable(byId("search-table"), columns, { pageSize: 8, noun: "finds" });

  function filter() {
    const words = wordsOf(byId("search-filter"));
    const names = (row) => [...row.genes.flatMap((gene) => genes[gene]), ...row.variables];
    setRows(chosen().rows.filter((row) => words.every((word) => names(row).some((name) => name.toLowerCase() === word))));
  }

  function showMap({ heading, scene, notes, outlines, counts, shifts, limit, scaleName }) {
    const scale = limit
      ? { name: scaleName, value: (gene) => shifts[gene], limit, centred: true, missing: "not measured" }
      : { name: "Finds that hold the gene", value: (gene) => counts[gene], limit: Math.max(1, ...Object.values(counts)) };
    unpackDrawing(scene);
    const shift = (gene) => (missing(shifts[gene]) ? "" : `\nshift ${decimal(shifts[gene])}`);
    paintPicture(byId("search-picture"), {
      scene, heading, notes, scale, symbol, fade: true,
      outlines: outlines.map(({ name, genes: members }, at) => ({ name, genes: new Set(members), colour: LOOK.modules[at], width: 1.3 })),
      describe: (gene) => `${symbol(gene)}\nin ${whole(counts[gene])} of the finds${shift(gene)}`,
    });
    byId("search-picture").prepend(html("h3", {}, heading));
  }

  function show() {
    const { text, about, map, null: counts } = chosen();
    byId("search-about").textContent = `${[text, ...about].join(". ")}.`;
    byId("search-null").replaceChildren(...(counts ? savable("finds by chance", () => nullChart(counts)) : []));
    byId("search-picture").hidden = !map;
    if (map) showMap(map);
    filter();
  }

  byId("search-comparison").addEventListener("change", show);
  byId("search-filter").addEventListener("input", filter);
  show();
}

if (DATA.search) setUpSearch(DATA.search);
