"""A table of each known program. As a script, this writes the list of programs in docs/data.md."""

import re
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).parents[1]))

from made_contrasts import GENES, measures, table, values

import pathgraph as pg
from pathgraph._expression.signatures.programs import PROGRAMS

MANUAL = Path(__file__).parents[2] / "docs/data.md"
LIST = re.compile(r"\| field \| programs.*\n(?:\|.*\n)*")

# Each program's header, with what each column holds, and the measure that must come out as the statistic.
HEADERS = {
    "DESeq": (
        "z",
        "id=gene; baseMean=level; baseMeanA=level; baseMeanB=level; foldChange=ratio; log2FoldChange=log2; pval=p",
    ),
    "DESeq2 or PyDESeq2": ("z", "=gene; baseMean=level; log2FoldChange=log2; lfcSE=se; stat=z; pvalue=p; padj=q"),
    "muscat": (
        "z",
        "gene=gene; cluster_id=B; logFC=log2; logCPM=level; F=chi2; p_val=p; p_adj.loc=q; p_adj.glb=q; contrast=a-b",
    ),
    "edgeR": ("z", "=gene; logFC=log2; unshrunk.logFC=log2; logCPM=level; LR=chi2; PValue=p; FDR=q"),
    "dream": ("z", "=gene; logFC=log2; AveExpr=level; t=log2; P.Value=p; adj.P.Val=q; B=odds; z.std=z"),
    "DEqMS": ("z", "=gene; logFC=log2; t=log2; P.Value=p; adj.P.Val=q; sca.t=z; sca.P.Value=p; sca.adj.pval=q"),
    "limma or GEO2R": ("z", "ID=gene; adj.P.Val=q; P.Value=p; t=z; B=odds; logFC=log2; Gene.symbol=gene"),
    "limma's write.fit": ("z", "=gene; AveExpr=level; Coef=log2; t=z; P.value=p; F=chi2; F.p.value=p"),
    "Cuffdiff": (
        "z",
        "test_id=gene; gene=gene; sample_1=a; sample_2=b; status=OK; value_1=level; value_2=level; "
        "ln(fold_change)=ln; test_stat=z; p_value=p; q_value=q",
    ),
    "sleuth's Wald test": ("z", "target_id=gene; pval=p; qval=q; b=ln; se_b=se; mean_obs=level; sigma_sq=share"),
    "sleuth's likelihood ratio test": ("|z|", "target_id=gene; pval=p; test_stat=chi2; rss=level; degrees_free=1"),
    "MAGeCK": (
        "log2",
        "id=gene; neg|score=p; neg|p-value=p; neg|fdr=q; neg|lfc=log2; pos|score=p; pos|p-value=p; pos|fdr=q; "
        "pos|lfc=log2",
    ),
    "Ballgown": ("z", "feature=transcript; id=gene; fc=ratio; pval=p; qval=q"),
    "EBSeq": ("z", "=gene; PPEE=p; PPDE=1-p; PostFC=ratio; RealFC=ratio; C1Mean=level; C2Mean=level"),
    "NOISeq": ("z", "=gene; a_mean=level; b_mean=level; M=log2; D=level; prob=1-p; ranking=z"),
    "NOISeqBIO": ("z", "=gene; a_mean=level; b_mean=level; theta=z; prob=1-p; log2FC=log2"),
    "CLC Genomics Workbench": (
        "z",
        "Name=gene; Max group mean=level; Log₂ fold change=log2; Fold change=fold; P-value=p; FDR p-value=q; "
        "Bonferroni=q",
    ),
    "Partek": (
        "z",
        "Gene ID=gene; Total counts=level; P-value (KO vs WT)=p; FDR step up (KO vs WT)=q; Ratio (KO vs WT)=ratio; "
        "Fold change (KO vs WT)=fold; LSMean(KO) (KO vs WT)=level",
    ),
    "Transcriptome Analysis Console": (
        "z",
        "ID=gene; KO Avg (log2)=level; WT Avg (log2)=level; Fold Change=fold; P-val=p; FDR P-val=q; Gene Symbol=gene",
    ),
    "GeneSpring": ("z", "ProbeName=gene; p (Corr)=q; p=p; FC (abs)=|fold|; Regulation=way; GeneSymbol=gene"),
    "SAM": ("z", "Gene ID=gene; Score(d)=z; Numerator(r)=log2; Denominator(s+s0)=se; Fold Change=ratio; q-value(%)=u"),
    "Seurat's ROC test": ("log2", "=gene; myAUC=auc; avg_diff=ln; power=share; avg_log2FC=log2; pct.1=share"),
    "Seurat": ("z", "=gene; p_val=p; avg_log2FC=log2; pct.1=share; pct.2=share; p_val_adj=q"),
    "scanpy": ("z", "names=gene; scores=z; logfoldchanges=log2; pvals=p; pvals_adj=q"),
    "scanpy, scores only": ("z", "names=gene; scores=z"),
    "presto": ("z", "feature=gene; group=a; avgExpr=level; logFC=ln; statistic=u; auc=auc; pval=p; padj=q; pct_in=u"),
    "scran's findMarkers": ("z", "=gene; Top=u; p.value=p; FDR=q; summary.logFC=log2; logFC.2=noise; logFC.3=noise"),
    "scran's findMarkers by Wilcoxon's test": ("z", "=gene; p.value=p; FDR=q; summary.AUC=auc; AUC.2=share"),
    "scran's scoreMarkers": (
        "z",
        "=gene; self.average=level; mean.logFC.cohen=z; min.logFC.cohen=noise; rank.logFC.cohen=u; mean.AUC=auc; "
        "min.AUC=share; mean.logFC.detected=noise",
    ),
    "MAST": ("z", "primerid=gene; Pr(>Chisq)=p; coef=log2; ci.hi=log2; ci.lo=log2; fdr=q"),
    "Monocle 3": (
        "z",
        "gene_short_name=gene; status=OK; term=dose; estimate=ln; std_err=se; test_val=z; p_value=p; "
        "normalized_effect=log2; q_value=q",
    ),
    "glmGamPoi": ("z", "name=gene; pval=p; adj_pval=q; f_statistic=chi2; df1=1; df2=level; lfc=log2"),
    "scvi-tools": (
        "z",
        "=gene; proba_de=1-p; proba_not_de=p; bayes_factor=odds; lfc_mean=log2; lfc_median=log2; lfc_std=se; "
        "lfc_min=noise; comparison=a vs Rest; group1=a; group2=Rest",
    ),
    "Cell Ranger or Space Ranger": (
        "z",
        "Feature ID=gene; Feature Name=gene; Cluster 1 Mean Counts=level; Cluster 1 Log2 fold change=log2; "
        "Cluster 1 Adjusted p value=p",
    ),
    "Loupe Browser": ("z", "FeatureID=gene; FeatureName=gene; T Average=level; T Log2 Fold Change=log2; T P-Value=p"),
    "Perseus, Student's T-test": (
        "z",
        "LFQ intensity KO_1=level; Q-value=sure; Score=level; -Log Student's T-test p-value KO_WT=-logp; "
        "Student's T-test q-value KO_WT=q; Student's T-test Difference KO_WT=log2; Gene names=gene",
    ),
    "Perseus, Welch's T-test": (
        "z",
        "N: Score=level; N: Welch's T-test Difference=log2; N: Welch's T-test Test statistic=z; T: Gene names=gene",
    ),
    "MSstats": ("z", "Protein=gene; Label=a-b; log2FC=log2; SE=se; Tvalue=z; DF=level; pvalue=p; adj.pvalue=q"),
    "Proteome Discoverer": (
        "z",
        "Accession=gene; Exp. q-value: Combined=sure; Score Sequest HT: Sequest HT=level; Gene Symbol=gene; "
        "Abundance Ratio: (KO) / (WT)=ratio; Abundance Ratio P-Value: (KO) / (WT)=p; "
        "Abundance Ratio Adj. P-Value: (KO) / (WT)=q; Abundance Ratio Variability [%]: (KO) / (WT)=level",
    ),
    "Spectronaut": (
        "z",
        "Comparison (group1/group2)=a / b; Group=gene; AVG Log2 Ratio=log2; Absolute AVG Log2 Ratio=|log2|; Pvalue=p; "
        "Qvalue=q; # of Ratios=level; Genes=gene; % Change=level; Ratio=ratio",
    ),
    "FragPipe-Analyst or LFQ-Analyst": (
        "z",
        "Gene Name=gene; a_vs_b_log2 fold change=log2; a_vs_b_p.val=p; a_vs_b_p.adj=q",
    ),
    "DEP": ("z", "name=gene; a_vs_b_p.val=p; a_vs_b_p.adj=q; a_vs_b_ratio=log2; a_centered=noise; b_centered=noise"),
    "proDA": ("z", "name=gene; pval=p; adj_pval=q; diff=log2; t_statistic=z; se=se; df=level; avg_abundance=level"),
}


def as_r_spells_it(name):
    return re.sub(r"[^\w.]", ".", name if name[:1].isalpha() else f"X{name}")


@pytest.mark.slow
@pytest.mark.parametrize("spelling", [str, as_r_spells_it])
@pytest.mark.parametrize("program", PROGRAMS, ids=lambda program: program.name)
def test_each_program_is_known_and_gives_its_signed_statistic(program, spelling, tmp_path):
    measure, header = HEADERS[program.name]
    table(header).rename(columns=spelling).to_csv(tmp_path / "de.csv", index=False)
    with warnings.catch_warnings(record=True, action="always") as said:
        adata = pg.read_signatures(tmp_path / "de.csv")
    assert [str(each.message) for each in said] == ([program.caution] if program.caution else [])
    assert adata.obs["pathgraph_program"].to_dict() == {"de": program.name}
    expected = measures()[measure.strip("|")]
    np.testing.assert_allclose(values(adata), abs(expected) if "|" in measure else expected, rtol=1e-5)
    assert adata.obs["pathgraph_directed"].item() == ("|" not in measure)
    if "log2_fold_change" in adata.layers:
        np.testing.assert_allclose(adata[:, GENES].layers["log2_fold_change"].ravel(), measures()["log2"])


def test_the_call_says_which_program_it_took_the_table_for(capsys):
    pg.read_signatures(table(HEADERS["Cuffdiff"][1]))
    assert "taken to come from Cuffdiff. Up means higher in sample_2." in capsys.readouterr().err


def list_of_programs():
    fields = {}
    for program in PROGRAMS:
        fields.setdefault(program.field, []).append(program.name)
    rows = (f"| {field} | {'; '.join(sorted(names, key=str.casefold))} |\n" for field, names in fields.items())
    return "| field | programs |\n|---|---|\n" + "".join(rows)


def test_the_manual_lists_the_programs():
    assert LIST.search(MANUAL.read_text(encoding="utf-8"))[0] == list_of_programs()


if __name__ == "__main__":
    MANUAL.write_text(LIST.sub(list_of_programs(), MANUAL.read_text(encoding="utf-8")), encoding="utf-8")
