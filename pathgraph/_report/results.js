// The table of a test's results, and the view of one pathway.

function setUpResults({ rows, pathways, comparisons, genes }) {
  const symbol = (gene) => genes[gene][1];
  const dialog = byId("pathway");
  const drivers = (row) => row.genes.slice(0, 3).map(symbol).join(", ");
  let siblings = [];

  function nameCell(_, row) {
    const { id, title } = pathways[row.pathway];
    const part = row.component >= 0 ? ` #${row.component}` : "";
    const note = row.note ? [html("small", { class: "note" }, row.note)] : [];
    return [html("button", { type: "button" }, title || id), " ", html("small", {}, (title ? id : "") + part), ...note];
  }

  const tested = (field) => (row) => (row.component < 0 ? null : row[field]);
  const columns = [
    { name: "Pathway", text: true, value: (row) => pathways[row.pathway].heading, show: nameCell },
    comparisons.length > 1 && { name: "Comparison", text: true, value: (row) => comparisons[row.comparison].name },
    { name: "Genes", value: tested("n_genes"), show: whole, largestFirst: true, help: "Measured genes in the component" },
    { name: "k", value: tested("k"), show: whole, minor: true, help: "Smooth dimensions that were tested" },
    pvalueColumn("pval", "p", "The test's own p-value"),
    pvalueColumn("pval_adj", "Adjusted p", "Benjamini-Hochberg, within a comparison", { minor: false, corrected: true }),
    pvalueColumn("pval_perm", "Permutation p", "From permuted labels"),
    pvalueColumn("pval_fwer", "Family-wise p", "Westfall-Young, within a comparison", { corrected: true }),
    pvalueColumn("pval_topology", "Wiring p", "Does the real wiring capture the shift better than a relabelled one?"),
    pvalueColumn("pval_hotelling", "p, no graph", "Hotelling's test on all genes; empty where they are too many"),
    { name: "Effect", value: (row) => row.effect_size, show: decimal, minor: true, largestFirst: true, help: "The smooth shift, relative to the spread within groups" },
    { name: "Mean shift", value: (row) => row.mean_shift, show: decimal, minor: true, largestFirst: true, help: "Group less reference, averaged over the genes" },
    { name: "Leading genes", text: true, value: (row) => drivers(row) || null, show: (text) => text ?? "", minor: true, help: "The genes with most of the smooth shift" },
  ].filter((column) => column && (!column.field || column.field in rows[0]));
  const setRows = sortableTable(byId("result-table"), columns, { pageSize: 25, noun: "results", open: openPathway });

  /** The genes that a word names exactly, by ID, symbol or variable. */
  function genesNamed(word) {
    const named = (gene) => [...genes[gene], ...comparisons.map(({ values }) => values[gene]?.[3] ?? "")];
    return new Set([...genes.keys()].filter((gene) => named(gene).some((name) => name.toLowerCase() === word)));
  }

  function filter() {
    const wanted = wordsOf(byId("filter")).map((word) => [word, genesNamed(word)]);
    const comparison = byId("comparison").value, significant = byId("significant").checked;
    const fits = (row, [word, named]) =>
      pathways[row.pathway].heading.toLowerCase().includes(word) ||
      (row.component < 0 ? pathways[row.pathway] : row).genes.some((gene) => named.has(gene));
    setRows(
      rows
        .filter((row) => comparison === "" || row.comparison === Number(comparison))
        .filter((row) => !significant || (!missing(row.pval_adj) && row.pval_adj <= LEVEL))
        .filter((row) => wanted.every((each) => fits(row, each))),
    );
  }

  function openPathway(row) {
    siblings = rows.filter((other) => other.pathway === row.pathway);
    const name = (each) =>
      (comparisons.length > 1 ? `${comparisons[each.comparison].name}, ` : "") +
      (each.component < 0 ? "not tested" : `component ${each.component}, ${whole(each.n_genes)} genes`);
    const choice = byId("pathway-result");
    choice.replaceChildren(...siblings.map((each) => html("option", {}, name(each))));
    choice.selectedIndex = siblings.indexOf(row);
    choice.hidden = siblings.length === 1;
    dialog.showModal();
    showResult();
    dialog.scrollTop = 0;
  }

  function showResult() {
    const row = siblings[byId("pathway-result").selectedIndex];
    const pathway = pathways[row.pathway], { values, text } = comparisons[row.comparison];
    const parts = siblings.filter((each) => each.comparison === row.comparison);
    const smooth = new Map(parts.flatMap((part) => part.genes.map((gene, at) => [gene, part.smooth[at]])));
    byId("pathway-title").textContent = pathway.heading;
    byId("pathway-about").textContent = `${text}\n${row.text}`;
    showGenes(row, values);
    if (!pathway.scene) return byId("pathway-picture").replaceChildren(html("p", {}, pathway.why));

    const colour = byId("pathway-colour").value, members = new Set(row.genes);
    const scale = colour === "shift"
      ? { name: "Shift", value: (gene) => values[gene]?.[0], missing: "not measured" }
      : { name: "Smooth shift", value: (gene) => smooth.get(gene), missing: "not measured or in no component" };
    const { scene, limits } = pathway.parts[row.part] ?? pathway;
    const others = scene.boxes.some((box) => box.genes.some((gene) => values[gene] && !members.has(gene)));
    paintPicture(byId("pathway-picture"), {
      scene,
      heading: pathway.heading,
      scale: { ...scale, centred: true, limit: limits[colour] },
      outlines: others ? [{ name: `in component ${row.component}`, genes: members, colour: LOOK.ink, width: 0.9 }] : [],
      notes: missing(row.part) ? [] : ["The pathway is too dense to draw whole, so this is the component by itself."],
      symbol,
      describe: (gene) => describe(gene, values[gene], smooth.get(gene)),
    });
  }

  function describe(gene, measured, smooth) {
    const names = [...new Set([symbol(gene), genes[gene][0], measured?.[3]])].filter(Boolean);
    const heading = names[0] + (names.length > 1 ? ` (${names.slice(1).join(", ")})` : "");
    if (!measured) return `${heading}\nnot measured`;
    const [shift, t, p] = measured;
    const last = missing(smooth) ? "in no tested component" : `smooth shift ${decimal(smooth)}`;
    return `${heading}\nshift ${decimal(shift)}\nt = ${decimal(t)}, p = ${pvalue(p)}\n${last}`;
  }

  function showGenes(row, values) {
    const listed = row.component < 0 ? pathways[row.pathway].genes.filter((gene) => values[gene]) : row.genes;
    const percent = (share) => (missing(share) ? "" : `${(100 * share).toFixed(1).replace("-", "−")}%`);
    const geneColumns = [
      { name: "Gene", text: true, value: ([gene]) => symbol(gene) },
      { name: "Shift", value: ([gene]) => values[gene][0], show: decimal, largestFirst: true, help: "Group less reference" },
      { name: "t", value: ([gene]) => values[gene][1], show: decimal, largestFirst: true, minor: true },
      { name: "p", value: ([gene]) => values[gene][2], show: pvalue, help: "The gene's own t test, not adjusted" },
      { name: "Contribution", value: ([, at]) => row.share[at], show: percent, largestFirst: true, help: "Its part of the squared smooth shift" },
    ];
    sortableTable(byId("pathway-genes"), geneColumns, { pageSize: 20, noun: "measured genes" })(listed.map((gene, at) => [gene, at]));
  }

  for (const id of ["filter", "comparison", "significant"]) byId(id).addEventListener("input", filter);
  for (const id of ["pathway-result", "pathway-colour"]) byId(id).addEventListener("change", showResult);
  byId("close").addEventListener("click", () => dialog.close());
  filter();
}

if (DATA.test) setUpResults(DATA.test);
