import numpy as np
import pytest
from scipy import signal, sparse, special, stats

from pathgraph.stats._ranking.joining import join_pvalues
from pathgraph.stats._ranking.members import gene_scores
from pathgraph.stats._ranking.moderation import variance_prior, z_of_t
from pathgraph.stats._ranking.noise import Noise, _inflation_of_squares
from pathgraph.stats._ranking.random_genes import random_gene_deviates
from pathgraph.stats._ranking.rotation import rotation_pvalues as of_fits
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.fits import Fits, folded
from pathgraph.stats._samples.reduction import Reduction


def blocks(count, size):
    return sparse.csr_array(sparse.kron(sparse.eye(count), np.ones((1, size))))


def rotation_pvalues(reduction, weights):
    return of_fits(reduction.design, Fits.of(reduction), weights)


def test_folded_residuals_are_at_right_angles():
    np.testing.assert_allclose((rows := folded(np.eye(103), 10)) @ rows.T, np.eye(10), atol=1e-12)


@pytest.mark.slow
def test_the_inflation_of_squares_is_their_mean_over_random_rotations():
    rng, weights = np.random.default_rng(0), blocks(20, 15)
    residuals = (
        rng.normal(size=(300, 5)) + rng.normal(size=(20, 5)).repeat(15, axis=0) * rng.random(20).repeat(15)[:, None]
    )
    directions = rng.normal(size=(5, 40_000))
    squares = (residuals @ (directions / np.linalg.norm(directions, axis=0))) ** 2
    squares -= squares.mean(axis=0)
    plain = np.mean((weights @ squares) ** 2, axis=1) / (np.mean(squares**2) * (15 - 15**2 / 300))
    np.testing.assert_allclose(_inflation_of_squares(residuals, weights), plain, rtol=0.04)


def test_the_prior_finds_a_known_distribution_of_variances():
    rng = np.random.default_rng(0)
    means = rng.uniform(0, 10, 20_000)
    variances = np.exp(-means / 4) * 6 / rng.chisquare(6, 20_000) * rng.chisquare(4, 20_000) / 4
    prior = variance_prior(variances, 4, means)
    assert prior.df == pytest.approx(6, rel=0.1)
    assert np.median(np.abs(np.log(prior.variances) + means / 4)) < 0.05


def test_moderated_p_values_are_uniform_with_two_samples_a_group():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(4, 50_000)) * np.sqrt(5 / rng.chisquare(5, 50_000))
    design = Design(np.arange(4) < 2)
    pvalues = Noise.of(Fits.of(Reduction(design, values)), design, trend=False).pvalues
    assert np.mean(pvalues < 0.05) == pytest.approx(0.05, rel=0.1)
    assert np.mean(pvalues < 0.002) == pytest.approx(0.002, rel=0.35)


def test_z_keeps_the_order_of_t_beyond_the_smallest_float():
    z = z_of_t(np.array([-2.0, 10, 50, 80, 300]), 2000)
    assert z[0] == pytest.approx(stats.norm.ppf(stats.t.cdf(-2, 2000)))
    assert (np.diff(z) > 0).all()
    assert np.isfinite(z).all()


@pytest.mark.parametrize("weights", [[1] * 5, [1, 0.1, 0.1, 0.05, 0.02], [1, 1, 0.5, 0.5] * 5])
def test_the_tail_under_random_genes_is_that_of_a_convolution(weights):
    rng, weights = np.random.default_rng(0), np.array(weights, dtype=float)
    scores, mass = gene_scores(rng.standard_cauchy(5000) ** 2), np.ones(1)
    for weight in weights:
        mass = signal.convolve(mass, np.bincount(np.rint(500 * weight * scores).astype(int)) / 5000, method="direct")
    tails, order = np.cumsum(mass[::-1])[::-1], np.argsort(scores)
    for top in (2000, 400, 60, 25):
        genes = order[-rng.choice(top, len(weights), replace=False) - 1]
        row = sparse.csr_array((weights, genes, [0, len(genes)]), shape=(1, 5000))
        exact = tails[np.rint(500 * weights * scores[genes]).astype(int).sum()]
        assert 0.75 < special.ndtr(-random_gene_deviates(scores, row)[0]) / exact < 1.6


@pytest.mark.parametrize(("n_genes", "n_hits", "size"), [(5000, 100, 5), (5000, 10, 8), (2000, 300, 40), (80, 20, 40)])
def test_a_list_of_genes_gets_no_smaller_p_value_than_by_the_hypergeometric_test(n_genes, n_hits, size):
    hits = np.arange(1, min(size, n_hits) + 1)
    rows = np.zeros((len(hits), n_genes))
    for row, count in zip(rows, hits, strict=True):
        row[n_hits - count : n_hits - count + size] = 1
    pvalues = special.ndtr(
        -random_gene_deviates(gene_scores(1.0 * (np.arange(n_genes) < n_hits)), sparse.csr_array(rows))
    )
    exact = stats.hypergeom.sf(hits - 1, n_genes, n_hits, size)
    assert (pvalues > 0.8 * exact).all()
    assert (np.log(pvalues) < 0.6 * np.log(exact))[exact < 0.01].all()


def test_one_gene_by_rotation_is_the_t_test():
    values, group = np.random.default_rng(0).normal(size=(8, 60)), np.arange(8) < 4
    values[group] += np.linspace(0, 20, 60)
    expected = stats.ttest_ind(values[group], values[~group]).pvalue
    np.testing.assert_allclose(rotation_pvalues(Reduction(Design(group), values), blocks(60, 1)), expected, rtol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(("n", "paired", "size"), [(6, False, 5), (8, True, 12), (20, False, 5)])
def test_rotation_is_uniform_for_correlated_genes(n, paired, size):
    rng, count = np.random.default_rng(0), 10_000
    values = rng.normal(size=(n, count * size)) + rng.normal(size=(n, count)).repeat(size, axis=1)
    design = Design(np.arange(n) % 2 == 0, {"pair": np.arange(n) // 2} if paired else {})
    pvalues = rotation_pvalues(Reduction(design, values * rng.lognormal(size=count * size)), blocks(count, size))
    assert stats.kstest(pvalues, "uniform").pvalue > 0.001
    assert stats.binomtest(int(np.sum(pvalues < 0.002)), count, 0.002).pvalue > 0.001


@pytest.mark.parametrize("fault", ["one odd sample", "a more variable group"])
def test_rotation_is_not_fooled_in_a_small_group(fault):
    rng, count = np.random.default_rng(0), 1000
    values = rng.normal(size=(33, count * 20))
    if fault == "one odd sample":
        values[rng.integers(33, size=count).repeat(20), np.arange(count * 20)] += 8
    else:
        values[:3] *= 2
    pvalues = rotation_pvalues(Reduction(Design(np.arange(33) < 3), values), blocks(count, 20))
    assert np.mean(pvalues < 0.001) < 0.01


def test_joined_p_values_lie_between_each_correction_and_that_of_the_larger():
    changed, enriched = np.random.default_rng(0).random((2, 300)) ** np.array([[12], [4]])
    pval, adjusted = join_pvalues(np.append(changed, np.nan), np.append(enriched, 0.1))
    assert np.isnan([pval[-1], adjusted[-1]]).all()
    np.testing.assert_array_equal(pval[:-1], np.maximum(changed, enriched))
    least = np.maximum(changed, stats.false_discovery_control(enriched))
    most = stats.false_discovery_control(pval[:-1])
    assert ((least * 0.999999 <= adjusted[:-1]) & (adjusted[:-1] <= most * 1.000001)).all()


def test_with_no_change_by_a_plain_correction_nothing_is_found():
    changed = np.linspace(0.001, 1, 300)
    assert join_pvalues(changed, np.full(300, 1e-9))[1].min() == pytest.approx(0.3)


def test_a_few_enriched_sets_are_found_where_all_changed_with_modest_p_values():
    changed, enriched = np.full(300, 0.004), np.append(np.full(5, 1e-8), np.linspace(0.1, 1, 295))
    pval, adjusted = join_pvalues(changed, enriched)
    assert not (stats.false_discovery_control(pval) < 0.05).any()
    assert np.flatnonzero(adjusted < 0.05).tolist() == [0, 1, 2, 3, 4]


def test_two_long_lists_do_not_meet_by_chance():
    rng, false = np.random.default_rng(0), []
    for _ in range(400):
        changed, enriched = rng.random((2, 300))
        changed[:150], enriched[140:200] = 1e-6, 1e-6
        found = np.flatnonzero(join_pvalues(changed, enriched)[1] < 0.05)
        false.append(np.mean((found < 140) | (found >= 150)))
    assert np.mean(false) < 0.05 + 2 * stats.sem(false)
