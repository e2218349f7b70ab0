# Makes up a small study, and stores limma's results on it for tests/study/test_against_limma.py.
# Run it in this folder, with Rscript. It needs the packages limma and statmod.
library(limma)
set.seed(1)

samples <- data.frame(
  row.names = sprintf("s%02d", 1:20),
  treatment = rep(c("control", "drug"), 10),
  genotype = rep(c("wt", "wt", "zko", "zko"), 5),
  batch = rep(c("a", "b", "c"), c(7, 7, 6)),
  dose = round(runif(20, 0, 8), 1),
  donor = paste0("d", c(rep(1:6, each = 2), 7:14))
)
n <- 120
spread <- sqrt(5 / rchisq(n, 5))
donors <- matrix(rnorm(n * 14), n)[, as.integer(factor(samples$donor))]
values <- 8 + spread * (matrix(rnorm(n * 20), n) + donors) + outer(rnorm(n), samples$treatment == "drug") +
  outer(rnorm(n, 0, 0.2), samples$dose)
values <- round(values, 3)
dimnames(values) <- list(paste0("g", 1:n - 1), rownames(samples))
gaps <- values
gaps[runif(length(gaps)) < 0.15] <- NA

tested <- function(name, values, formula, weights, ...) {
  design <- model.matrix(formula, samples)
  contrast <- setNames(numeric(ncol(design)), colnames(design))
  contrast[names(weights)] <- weights
  fit <- eBayes(contrasts.fit(lmFit(values, design, ...), contrast))
  setNames(data.frame(fit$coefficients[, 1], fit$t[, 1]), paste0(name, c("_shift", "_t")))
}
correlation <- duplicateCorrelation(values, model.matrix(~treatment, samples), block = samples$donor)$consensus
results <- cbind(
  tested("trend", values, ~ batch + dose, c(dose = 1)),
  tested("interaction", values, ~ batch + treatment * genotype, c("treatmentdrug:genotypezko" = 1)),
  tested("formula", values, ~ batch + genotype * dose, c(dose = 1, "genotypezko:dose" = 0.5)),
  tested("donors", values, ~treatment, c(treatmentdrug = 1), block = samples$donor, correlation = correlation),
  tested("gaps", gaps, ~ dose + treatment, c(treatmentdrug = 1)),
  correlation = correlation
)
write.csv(samples, "samples.csv")
write.csv(values, "values.csv")
write.csv(1 * is.na(gaps), "gaps.csv")
write.csv(signif(results, 11), "results.csv")
