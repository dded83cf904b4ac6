from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from support import EXAMPLES

from pvfatigue.fatigue import (
    OFHC_COPPER,
    LogNormal,
    StrainLife,
    TwoRegionWeibull,
    Weibull,
    cycles_to_failure,
    fit_fatigue,
)

CURVE = OFHC_COPPER.strain_life
SCATTERS = {
    "weibull": (Weibull(2.0), {"shape": 2.0}),
    "lognormal": (LogNormal(0.7), {"sigma": 0.7}),
    "two-region": (TwoRegionWeibull.joined(0.8, 1.9), {"early_shape": 0.8, "late_shape": 1.9}),
}


def simulated(scatter, seed, each=30, strains=(0.003, 0.005, 0.01, 0.02), curve=None):
    strain = np.repeat(strains, each)
    metal = replace(OFHC_COPPER, scatter=scatter, curve=curve)
    lives = cycles_to_failure(strain, np.random.default_rng(seed).random(len(strain)), metal)
    return strain, np.clip(lives, 0.25, 150_000), lives < 150_000


def coverage(name, trials):
    scatter, truth = SCATTERS[name]
    truth = truth | {"elastic": CURVE.elastic, "plastic": CURVE.plastic}
    fits = [
        fit_fatigue(*simulated(scatter, seed), scatter=name, curve="manson")
        for seed in range(trials)
    ]
    found = {key: [fit.parameters[key] for fit in fits] for key in truth}
    return (
        {key: np.median([each.value for each in found[key]]) / truth[key] for key in truth},
        {key: np.mean([each.low < truth[key] < each.high for each in found[key]]) for key in truth},
    )


@pytest.mark.parametrize("name", SCATTERS)
def test_simulated_tests_give_back_their_parameters_within_the_intervals(name):
    ratios, covered = coverage(name, 20)
    assert list(ratios.values()) == pytest.approx([1] * len(ratios), rel=0.1)
    assert np.mean(list(covered.values())) > 0.85


def test_one_strain_matches_scipys_censored_fit_and_admits_it_has_no_slope():
    strain, cycles, failed = simulated(Weibull(2.0), 1, strains=[0.003])
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(cycles, ~failed), floc=0
    )
    fit = fit_fatigue(strain, cycles, failed)
    assert not failed.all() and fit.parameters["shape"].value == pytest.approx(shape, rel=0.005)
    assert fit.median_lives[0.003].value == pytest.approx(
        scale * np.log(2) ** (1 / shape), rel=0.005
    )
    assert "slope" in fit.warnings[0]


def test_a_power_law_is_told_from_mansons_curve():
    fit = fit_fatigue(*simulated(Weibull(4.0), 1, curve=StrainLife(0, 0.2, plastic_exponent=-0.35)))
    slope = fit.parameters["plastic_exponent"]
    assert fit.curve == "power" and slope.low < -0.35 < slope.high


@pytest.mark.parametrize("scatter", SCATTERS)
def test_a_design_names_the_fitted_material(cli, edited, scatter):
    tests = EXAMPLES / "lab" / "fatigue_tests.csv"
    fit = cli.json(
        "fit",
        "fatigue",
        tests,
        "--scatter",
        scatter,
        "--curve",
        "manson",
        "--out",
        "rib.toml",
        "--plot",
        "f.png",
    )
    life = cli.json("life", edited({'"ofhc-copper"': '"rib.toml"'}))
    curve = StrainLife(*(fit["parameters"][key]["value"] for key in ("elastic", "plastic")))
    assert life["damage"] == pytest.approx(curve.damage(life["strain_range"], 7300))
    mild = edited({'"ofhc-copper"': '"rib.toml"', "irradiance = 1000": "irradiance = 300"})
    assert "fitted at strains of 0.004 to 0.02" in cli.json("life", mild)["warnings"][0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("strain,cycles\n0.01,100\n", "which specimens failed"),
        ("strain,cycles,failed\n0.01,100,maybe\n", "row 2: failed is 'maybe'"),
        ("strain,cycles,failed\n0.5,100,1\n", "(%)"),
        ("strain (%),cycles,runout\n0.5,100,\n0.5,200,yes\n", "1 failures"),
    ],
)
def test_unusable_tests_are_refused(cli, tmp_path, text, words):
    (tmp_path / "t.csv").write_text(text)
    assert words in cli.refusal("fit", "fatigue", "t.csv")


def test_a_fit_replaces_an_earlier_fit_but_no_other_file(cli, edited):
    command = (
        "fit",
        "fatigue",
        EXAMPLES / "lab" / "fatigue_tests.csv",
        "--curve",
        "power",
        "--out",
    )
    assert cli.json(*command, "metal.toml") == cli.json(*command, "metal.toml")
    assert "another name" in cli.refusal(*command, edited())
