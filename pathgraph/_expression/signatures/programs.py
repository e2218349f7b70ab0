"""The programs whose tables of differential expression are known, and what their columns hold.

To add one, add a row to `PROGRAMS`, and its header to tests/expression/test_programs.py. Then run that file as a
script, which writes the list in docs/data.md again.

A column's name is matched whatever its letter case and punctuation, and also with the name of a contrast before or
after it, as in `t.KO` or `Cluster 1 Log2 fold change`. The first row that fits a table is taken, so a special form
stands above the general one. Columns that a row does not name are still known by their usual names, in `roles.py`.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

Role: TypeAlias = Literal[
    "statistic",  # a test statistic whose sign is the direction
    "size",  # a test statistic with no direction, such as F
    "score",  # a measure of any kind, to be judged by its values
    "log2",  # the fold change, as a logarithm to this base
    "ln",
    "log10",
    "ratio",  # the fold change itself, with a halving as 0.5 or as -2
    "effect",  # a signed change in some other unit
    "auc",  # the chance that a cell of the group has more than one outside it, so 0.5 for no change
    "error",  # the standard error of the change
    "pvalue",
    "log_pvalue",  # -log10 of the p-value
    "adjusted",  # an adjusted p-value, or the posterior probability of no change
    "other",  # nothing to rank by, whatever its name suggests
]


class Program(NamedTuple):
    """One form of one program's output."""

    name: str
    field: str
    marks: tuple[str, ...]
    """The columns that it is known by. A table must have them all."""
    columns: Mapping[str, Role]
    """What its columns hold. Of two with the same role, the first is used."""
    genes: tuple[str, ...] = ()
    """The columns that name the genes, best first, if that is not the first column."""
    contrast: tuple[str, ...] = ()
    """The columns that together name a row's contrast."""
    versus: tuple[str, str] | None = None
    """The columns of the group in which a positive change is higher, and of its reference."""
    untested: tuple[str, tuple[str, ...]] | None = None
    """A column, and what it says in rows that were not tested. Those are left out."""
    up: str = ""
    """What a positive value means, where people often expect the opposite."""
    caution: str = ""
    """A warning for a table of one contrast."""


RNA_SEQ, ARRAYS, CELLS, PROTEINS, SCREENS = "RNA-seq", "Arrays", "Single cells", "Proteomics", "CRISPR screens"

_SEURAT: dict[str, Role] = {"p_val": "pvalue", "p_val_adj": "adjusted", "pct.1": "other", "pct.2": "other"}
_LIMMA: dict[str, Role] = {
    "t": "statistic",
    "logFC": "log2",
    "P.Value": "pvalue",
    "adj.P.Val": "adjusted",
    "B": "size",
}

PROGRAMS = (
    Program(
        "DESeq",
        RNA_SEQ,
        marks=("baseMeanA", "baseMeanB"),
        columns={"log2FoldChange": "log2", "foldChange": "ratio", "pval": "pvalue", "padj": "adjusted"},
        up="higher in condition B",
    ),
    Program(
        "DESeq2 or PyDESeq2",
        RNA_SEQ,
        marks=("baseMean", "log2FoldChange"),
        columns={
            "stat": "statistic",
            "log2FoldChange": "log2",
            "lfcSE": "error",
            "pvalue": "pvalue",
            "padj": "adjusted",
            "svalue": "adjusted",
        },
    ),
    Program(
        "muscat",
        CELLS,
        marks=("cluster_id", "p_adj.loc"),
        columns={"logFC": "log2", "p_val": "pvalue", "p_adj.loc": "adjusted", "p_adj.glb": "adjusted"},
        genes=("gene",),
        contrast=("cluster_id", "contrast", "coef"),
    ),
    Program(
        "edgeR",
        RNA_SEQ,
        marks=("logCPM", "PValue"),
        columns={"logFC": "log2", "PValue": "pvalue", "FDR": "adjusted", "F": "size", "LR": "size"},
    ),
    Program("dream", RNA_SEQ, marks=("z.std", "P.Value"), columns={"z.std": "statistic", **_LIMMA}),
    Program(
        "DEqMS",
        PROTEINS,
        marks=("sca.t", "sca.P.Value"),
        columns={"sca.t": "statistic", "sca.P.Value": "pvalue", "sca.adj.pval": "adjusted", **_LIMMA},
    ),
    Program("limma or GEO2R", ARRAYS, marks=("P.Value", "adj.P.Val"), columns=_LIMMA),
    Program(
        "limma's write.fit",
        ARRAYS,
        marks=("Coef", "t", "P.value"),
        columns={
            "t": "statistic",
            "Coef": "log2",
            "P.value": "pvalue",
            "P.value.adj": "adjusted",
            "F": "other",
            "F.p.value": "other",
            "F.p.value.adj": "other",
        },
    ),
    Program(
        "Cuffdiff",
        RNA_SEQ,
        marks=("value_1", "value_2", "test_stat"),
        columns={
            "test_stat": "statistic",  # early versions give it the opposite sign, which the fold change shows
            "log2(fold_change)": "log2",
            "ln(fold_change)": "ln",
            "p_value": "pvalue",
            "q_value": "adjusted",
        },
        genes=("gene", "gene_id", "test_id"),
        versus=("sample_2", "sample_1"),
        untested=("status", ("NOTEST", "LOWDATA", "HIDATA", "FAIL")),
        up="higher in sample_2",
    ),
    Program(
        "sleuth's Wald test",
        RNA_SEQ,
        marks=("b", "se_b"),
        columns={"b": "ln", "se_b": "error", "pval": "pvalue", "qval": "adjusted"},
        genes=("ens_gene", "ext_gene", "target_id"),
    ),
    Program(
        "sleuth's likelihood ratio test",
        RNA_SEQ,
        marks=("test_stat", "degrees_free"),
        columns={"test_stat": "size", "pval": "pvalue", "qval": "adjusted"},
        genes=("ens_gene", "ext_gene", "target_id"),
    ),
    Program(
        "Ballgown",
        RNA_SEQ,
        marks=("feature", "id", "pval", "qval"),
        columns={"fc": "ratio", "pval": "pvalue", "qval": "adjusted"},
        genes=("geneNames", "gene_name", "id"),
    ),
    Program(
        "EBSeq",
        RNA_SEQ,
        marks=("PPEE", "PostFC"),
        columns={"PostFC": "ratio", "RealFC": "ratio", "PPEE": "adjusted"},
        up="higher in the first condition",
    ),
    Program(
        "NOISeq",
        RNA_SEQ,
        marks=("M", "D", "prob"),
        columns={"ranking": "statistic", "M": "log2"},
        up="higher in the first condition",
    ),
    Program(
        "NOISeqBIO",
        RNA_SEQ,
        marks=("theta", "prob"),
        columns={"theta": "statistic", "log2FC": "log2"},
        up="higher in the first condition",
    ),
    Program(
        "CLC Genomics Workbench",
        RNA_SEQ,
        marks=("Fold change", "FDR p-value", "Bonferroni"),
        columns={
            "Log2 fold change": "log2",
            "Log fold change": "log2",
            "Fold change": "ratio",
            "P-value": "pvalue",
            "FDR p-value": "adjusted",
        },
        genes=("Name",),
    ),
    Program(
        "Partek",
        RNA_SEQ,
        marks=("FDR step up", "Fold change"),
        columns={"Ratio": "ratio", "Fold change": "ratio", "P-value": "pvalue", "FDR step up": "adjusted"},
    ),
    Program(
        "Transcriptome Analysis Console",
        ARRAYS,
        marks=("Fold Change", "P-val", "FDR P-val"),
        columns={"Fold Change": "ratio", "P-val": "pvalue", "FDR P-val": "adjusted"},
        genes=("Gene Symbol",),
    ),
    Program(
        "GeneSpring",
        ARRAYS,
        marks=("FC (abs)", "Regulation"),
        columns={"Log FC": "log2", "FC": "ratio", "FC (abs)": "ratio", "p": "pvalue", "p (Corr)": "adjusted"},
        genes=("GeneSymbol",),
    ),
    Program(
        "SAM",
        ARRAYS,
        marks=("Score(d)", "Numerator(r)"),
        columns={"Score(d)": "statistic", "Fold Change": "ratio", "q-value(%)": "other"},
    ),
    Program(
        "Seurat's ROC test",
        CELLS,
        marks=("myAUC", "power"),
        columns={"myAUC": "auc", "avg_log2FC": "log2", "avg_logFC": "ln", "avg_diff": "effect"},
        genes=("gene",),
        contrast=("cluster",),
    ),
    Program(
        "Seurat",
        CELLS,
        marks=("p_val", "pct.1"),
        columns={"avg_log2FC": "log2", "avg_logFC": "ln", "avg_diff": "effect", **_SEURAT},
        genes=("gene",),
        contrast=("cluster",),
        up="higher in ident.1",
    ),
    Program(
        "scanpy",
        CELLS,
        marks=("scores", "pvals"),
        columns={"scores": "statistic", "logfoldchanges": "log2", "pvals": "pvalue", "pvals_adj": "adjusted"},
        genes=("names",),
        contrast=("group",),
    ),
    Program(
        "scanpy, scores only",
        CELLS,
        marks=("names", "scores"),
        columns={"scores": "statistic"},
        genes=("names",),
        contrast=("group",),
        caution='If these scores are from method="logreg" on two groups, they may be those of the other group, and '
        "every direction reversed. Pass the AnnData itself, in which that can be checked.",
    ),
    Program(
        "presto",
        CELLS,
        marks=("statistic", "auc"),
        # Its statistic is Mann and Whitney's U, and its logFC a difference of means.
        columns={"auc": "auc", "logFC": "effect", "pval": "pvalue", "padj": "adjusted", "statistic": "other"},
        genes=("feature",),
        contrast=("group",),
    ),
    Program(
        "scran's findMarkers",
        CELLS,
        marks=("summary.logFC", "p.value"),
        columns={"summary.logFC": "log2", "p.value": "pvalue", "FDR": "adjusted", "logFC": "other"},
    ),
    Program(
        "scran's findMarkers by Wilcoxon's test",
        CELLS,
        marks=("summary.AUC", "p.value"),
        columns={"summary.AUC": "auc", "p.value": "pvalue", "FDR": "adjusted", "AUC": "other"},
    ),
    Program(
        "scran's scoreMarkers",
        CELLS,
        marks=("mean.logFC.cohen", "mean.AUC"),
        columns={
            "mean.logFC.cohen": "statistic",
            "mean.AUC": "auc",
            "AUC": "other",
            "logFC.cohen": "other",
            "logFC.detected": "other",
        },
    ),
    Program(
        "MAST",
        CELLS,
        marks=("primerid", "Pr(>Chisq)"),
        columns={"z": "statistic", "coef": "log2", "Pr(>Chisq)": "pvalue", "fdr": "adjusted"},
        genes=("primerid",),
        contrast=("contrast", "component"),
    ),
    Program(
        "Monocle 3",
        CELLS,
        marks=("term", "normalized_effect"),
        columns={"test_val": "statistic", "normalized_effect": "log2", "p_value": "pvalue", "q_value": "adjusted"},
        genes=("gene_short_name",),
        contrast=("term",),
        untested=("status", ("FAIL",)),
    ),
    Program(
        "glmGamPoi",
        CELLS,
        marks=("f_statistic", "df1", "lfc"),
        columns={"lfc": "log2", "f_statistic": "size", "pval": "pvalue", "adj_pval": "adjusted"},
        genes=("name",),
    ),
    Program(
        "scvi-tools",
        CELLS,
        marks=("proba_not_de", "lfc_mean"),
        columns={"lfc_mean": "log2", "proba_not_de": "adjusted", "bayes_factor": "size", "lfc": "other"},
        versus=("group1", "group2"),
        up="higher in group1",
    ),
    Program(
        "Cell Ranger or Space Ranger",
        CELLS,
        marks=("Log2 fold change", "Adjusted p value", "Mean Counts"),
        columns={"Log2 fold change": "log2", "Adjusted p value": "adjusted"},
        genes=("Feature ID", "Feature Name"),
    ),
    Program(
        "Loupe Browser",
        CELLS,
        marks=("FeatureID", "Average", "Log2 Fold Change"),
        columns={"Log2 Fold Change": "log2", "P-Value": "adjusted"},
        genes=("FeatureID", "FeatureName"),
    ),
    *(
        Program(
            f"Perseus, {test}",
            PROTEINS,
            marks=(f"{test} Difference",),
            columns={
                f"{test} Test statistic": "statistic",
                f"{test} Difference": "log2",
                f"-Log {test} p-value": "log_pvalue",
                f"{test} p-value": "pvalue",
                f"{test} q-value": "adjusted",
                # These two are MaxQuant's, and say how sure it is of the protein's identity.
                "Q-value": "other",
                "Score": "other",
            },
            genes=("Gene names", "Genes", "PG.Genes", "Majority protein IDs", "Protein IDs"),
            up="higher in the first group",
        )
        for test in ("Student's T-test", "Welch's T-test")
    ),
    Program(
        "MSstats",
        PROTEINS,
        marks=("Protein", "Label", "adj.pvalue"),
        columns={
            "Tvalue": "statistic",
            "log2FC": "log2",
            "log10FC": "log10",
            "SE": "error",
            "pvalue": "pvalue",
            "adj.pvalue": "adjusted",
        },
        genes=("Protein",),
        contrast=("Label",),
    ),
    Program(
        "Proteome Discoverer",
        PROTEINS,
        marks=("Accession", "Abundance Ratio Adj. P-Value"),
        columns={
            "Abundance Ratio (log2)": "log2",
            "Abundance Ratio": "ratio",
            "Abundance Ratio P-Value": "pvalue",
            "Abundance Ratio Adj. P-Value": "adjusted",
            "Abundance Ratio Variability": "other",
            "Abundance Ratio Weight": "other",
            "Score": "other",
            "Exp. q-value": "other",
        },
        genes=("Gene Symbol", "Accession"),
    ),
    Program(
        "Spectronaut",
        PROTEINS,
        marks=("Comparison (group1/group2)", "AVG Log2 Ratio"),
        columns={"AVG Log2 Ratio": "log2", "Pvalue": "pvalue", "Qvalue": "adjusted", "Ratio": "other"},
        genes=("Genes", "PG.Genes", "UniProtIds", "ProteinGroups"),
        contrast=("Comparison (group1/group2)",),
        up="higher in group1",
    ),
    Program(
        "FragPipe-Analyst or LFQ-Analyst",
        PROTEINS,
        marks=("Gene Name", "log2 fold change", "p.val", "p.adj"),
        columns={"log2 fold change": "log2", "p.val": "pvalue", "p.adj": "adjusted"},
        genes=("Gene Name",),
    ),
    Program(
        "DEP",
        PROTEINS,
        marks=("name", "ratio", "p.val", "p.adj"),
        columns={"ratio": "log2", "p.val": "pvalue", "p.adj": "adjusted"},
        genes=("name",),
    ),
    Program(
        "proDA",
        PROTEINS,
        marks=("diff", "t_statistic", "avg_abundance"),
        columns={"t_statistic": "statistic", "diff": "log2", "se": "error", "pval": "pvalue", "adj_pval": "adjusted"},
        genes=("name",),
    ),
    Program(
        "MAGeCK",
        SCREENS,
        marks=("neg|lfc", "pos|lfc"),
        # Each side has a test of its own, and both have the same fold change.
        columns={
            "pos|lfc": "log2",
            "neg|lfc": "other",
            **{f"{side}|{name}": "other" for side in ("neg", "pos") for name in ("score", "p-value", "fdr", "rank")},
        },
        genes=("id",),
        up="more guides in the treated samples",
    ),
)
