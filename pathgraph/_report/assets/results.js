// The full tables: the ranking, the regulators, the graph test and the coverage.

const numberColumn = (field, name, help, show = decimal) => ({ field, name, help, show, minor: true, largestFirst: true, value: (row) => row[field] });
const textColumn = (name, value, more = {}) => ({ name, text: true, value: (row) => value(row) || null, show: (text) => text ?? "", minor: true, ...more });
const comparisonColumn = DATA.comparisons.length > 1 && textColumn("Comparison", (row) => DATA.comparisons[row.comparison].name, { minor: false });
const UNIT = DATA.comparisons[0].unit;
const notesOf = (...texts) => texts.filter(Boolean).map((text) => html("small", { class: "note" }, text));

const LISTED = DATA.comparisons[0].listed;
const adjustedColumn = pvalueColumn("pval_adj", "Adjusted p", "The false discovery rate, within a comparison", { minor: false, corrected: true });
const leadBadge = () => html("span", { class: "badge", title: "It scores high, but the samples are too few to say more" }, "lead");

// What the tables of pathways and of regulators share.
const OVERLAP = [numberColumn("n_overlap", "In the list", undefined, whole), numberColumn("fold_enrichment", "Fold enrichment", "How many times more than chance would give")];
const VERDICTS = [
  pvalueColumn("pval_changed", "p, changed", "Did these genes change?"),
  pvalueColumn("pval_enriched", LISTED ? "p" : "p, enriched", LISTED ? "The hypergeometric test of the overlap" : "Did they change more than other genes?"),
  { ...adjustedColumn, show: (value, row) => [...(row.lead ? [leadBadge(), html("br")] : []), adjustedColumn.show(value)] },
];
const genesColumn = (name, genes, { help, wide } = {}) =>
  textColumn(name, (row) => genes(row).map(([symbol]) => symbol).join(", "), { help, show: (_, row) => html("div", { class: `genes ${wide ? "many" : ""}` }, ...withArrows(genes(row))) });

function pathwayColumn(remark) {
  function show(_, row) {
    const { id, source, title } = DATA.pathways[row.pathway], part = row.component >= 0 ? ` #${row.component}` : "";
    const link = title || !missing(source) ? pathwayLink(row.pathway) : "";
    return [html("button", { type: "button" }, title || id), " ", html("small", {}, link, part), ...notesOf(row.note, remark(row))];
  }
  return { name: "Pathway", text: true, value: (row) => headingOf(row.pathway), show };
}

/** A row as the download has it: every field of the stored table, with names in the place of the page's own numbers. */
function recordOf(row) {
  const record = {}, idOf = (pathway) => DATA.pathways[pathway]?.id;
  for (const [field, value] of Object.entries(row)) {
    if (field === "comparison") record.comparison = DATA.comparisons[value].name;
    else if (field === "pathway") Object.assign(record, { pathway: idOf(value), title: DATA.pathways[value].title });
    else if (field === "explained_by" || field === "same_genes_as") record[field] = typeof value === "number" ? idOf(value) : value;
    else if (field === "genes") record.genes = value.map(symbolOf).join(", ");
    else if (field === "leading" || field === "drivers") record[field] = value.map(([name, way]) => (way ? `${name} (${way})` : name)).join(", ");
    else if (!["part", "under", "ways"].includes(field) && !Array.isArray(value)) record[field] = value;
  }
  return record;
}

/** The genes that a word names exactly, by ID, symbol or variable. */
function genesNamed(word) {
  const named = (gene) => [...DATA.genes[gene], ...DATA.comparisons.map(({ values }) => values[gene]?.[3] ?? "")];
  return new Set([...DATA.genes.keys()].filter((gene) => named(gene).some((name) => name.toLowerCase() === word)));
}

function holdsWord(word) {
  const named = genesNamed(word);
  return (row) => {
    const pathway = DATA.pathways[row.pathway];
    return headingOf(row.pathway).toLowerCase().includes(word) || (row.component >= 0 ? row : pathway).genes.some((gene) => named.has(gene));
  };
}

/** Fill a table, tie it to the controls whose IDs start with `prefix`, and return the function that filters it. */
function filteredTable(id, prefix, rows, columns, { fits, kept = () => true, ...options }) {
  const used = columns.filter((column) => column && (!column.field || rows.some((row) => !missing(row[column.field]))));
  const setRows = sortableTable(byId(id), used, { record: recordOf, ...options });
  const controls = ["filter", "comparison", "significant"].map((name) => byId(prefix + name));
  function filter() {
    const [words, comparison, significant] = controls, tests = wordsOf(words).map(fits);
    setRows(
      rows
        .filter((row) => comparison.value === "" || row.comparison === Number(comparison.value))
        .filter((row) => !significant.checked || isFound(row.pval_adj))
        .filter((row) => (tests.length ? tests.every((test) => test(row)) : kept(row))),
      // Whoever looks for a word wants every row that has it.
      !tests.length,
    );
  }
  for (const control of controls) control.addEventListener("input", filter);
  filter();
  return filter;
}

if (DATA.ranking) {
  const columns = [
    pathwayColumn((row) => row.explained_by >= 0 && `in the family of ${titleOf(row.explained_by)}`),
    comparisonColumn,
    numberColumn("n_genes", "Genes", LISTED ? "Its genes in the background" : "Measured genes", whole),
    ...OVERLAP,
    !LISTED && numberColumn("score", "Score", "How far it stands out from random genes, in standard deviations"),
    numberColumn("score_footprint", "Of that, footprint", "The part of the score that comes from the targets of its transcription factors"),
    !LISTED && textColumn("Direction", (row) => row.direction, { show: directionOf, minor: Boolean(comparisonColumn) }),
    numberColumn("log2_fold_change", "Mean shift", UNIT),
    ...VERDICTS,
    genesColumn("Leading genes", (row) => row.leading, { wide: true }),
    DATA.ranking.drivers && genesColumn("Drivers", (row) => row.drivers, { help: "Its factors that carry the footprint. The arrow is their activity, not their mRNA" }),
  ];
  filteredTable("ranking-table", "ranking-", RANKED, columns, { fits: holdsWord, pageSize: 15, noun: "pathways", open: openPathway });
}

if (DATA.regulators) {
  const columns = [
    textColumn("Regulator", (row) => row.regulator, { minor: false, show: (name, row) => [name, ...notesOf(row.note, row.explained_by && `in the family of ${row.explained_by}`)] }),
    comparisonColumn,
    numberColumn("n_targets", "Targets", "Measured targets", whole),
    ...OVERLAP,
    { ...numberColumn("activity", "Activity", "In standard deviations of what random genes give"), minor: false },
    ...VERDICTS,
    numberColumn("own_shift", "Own mRNA", `The shift of the regulator's own gene (${UNIT}), which plays no part in its activity`),
    genesColumn("Leading targets", (row) => row.leading),
  ];
  const fits = (word) => (row) => row.regulator.toLowerCase().includes(word) || row.leading.some(([symbol]) => symbol.toLowerCase() === word);
  filteredTable("regulator-table", "regulator-", REGULATORS, columns, { fits, pageSize: 10, noun: "regulators" });
}

if (DATA.test) {
  const ifTested = (column) => ({ ...column, value: (row) => (row.component < 0 ? null : row[column.field]) });
  const columns = [
    pathwayColumn((row) => row.same_genes_as >= 0 && `the same genes as in ${titleOf(row.same_genes_as)}`),
    comparisonColumn,
    ifTested({ ...numberColumn("n_genes", "Genes", "Measured genes in the component", whole), minor: Boolean(comparisonColumn) }),
    ifTested(numberColumn("k", "k", "The smooth patterns that were tested", whole)),
    pvalueColumn("pval", "p", "The component's own p-value"),
    pvalueColumn("pval_adj", "Adjusted p, component", "Benjamini-Hochberg, over the components of a comparison", { minor: false, corrected: true }),
    pvalueColumn("pval_pathway", "Adjusted p, pathway", "For all of the pathway's components together, as in its picture", { corrected: true }),
    pvalueColumn("pval_perm", DATA.rotated ? "Rotation p" : "Permutation p", DATA.rotated ? "From random rotations of the samples" : "From permuted labels"),
    pvalueColumn("pval_fwer", "Family-wise p", "Westfall-Young, within a comparison", { corrected: true }),
    pvalueColumn("pval_topology", "Wiring p", "Does the real wiring capture the shift better than a relabelled one?"),
    pvalueColumn("pval_no_graph", "p, no graph", "The same method on all of the component's genes"),
    numberColumn("effect_size", "Effect", "The distance between the groups, in standard deviations"),
    numberColumn("mean_shift", "Mean shift", UNIT),
    genesColumn("Leading genes", (row) => wentIn(row.comparison, row.genes.slice(0, 3)), { help: "The genes with most of the smooth shift" }),
  ];
  const kept = (row) => row.same_genes_as < 0 || byId("repeats").checked;
  const options = { fits: holdsWord, kept, pageSize: DATA.ranking ? 10 : 25, noun: "results", open: openPathway };
  byId("repeats").addEventListener("input", filteredTable("result-table", "", TESTED, columns, options));
}

if (DATA.coverage) {
  const counts = [numberColumn("n_genes", "Genes", undefined, whole), numberColumn("n_measured", "In the data", undefined, whole)];
  const name = textColumn("Pathway", (row) => headingOf(row.pathway));
  const columns = [name, ...counts].map((column) => ({ ...column, minor: false }));
  sortableTable(byId("coverage-table"), columns, { pageSize: 25, noun: "pathways" })(rowsOf(DATA.coverage));
}

for (const place of document.querySelectorAll("[data-cores]")) {
  const cores = CORES.filter((core) => core.comparison === Number(place.dataset.cores));
  place.append(tableDownload("cores", () => cores.map(recordOf)));
}

for (const table of document.querySelectorAll("#parameters table")) {
  const [names, ...rows] = [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent.trim()));
  const records = () => rows.map((cells) => Object.fromEntries(names.map((name, at) => [name, cells[at]])));
  table.parentNode.after(html("div", { class: "controls" }, tableDownload("comparisons", records)));
}
