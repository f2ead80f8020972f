from pathlib import Path

import pytest

from catalog.pipeline.plans import load_plan

FAMILY = '[[family]]\nlevels = "2^4"\n'


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (FAMILY + "max_run = 8", "'max_run': unknown; did you mean 'max_runs'"),
        (FAMILY, "'max_runs'"),
        (FAMILY + 'max_runs = "8"', "'max_runs'"),
        (FAMILY + "max_runs = true", "'max_runs'"),
        (FAMILY + "runs = 9", "'runs'"),
        (FAMILY + "runs = 8\nstrength = 5", "'strength'"),
        (FAMILY + 'runs = 8\nmethod = "fast"', "'method'"),
        (FAMILY + "runs = 8\nkeep_best = 0", "'keep_best'"),
        (FAMILY + "runs = 8\nbasis_elements = 1", "'basis_elements'"),
        ('[[family]]\nlevels = "two"\nruns = 8', "'levels'"),
        ("[[family]]\nlevels = [2, 2]\nruns = 8", "'levels'"),
        ("[[family]]\nruns = 8", "'levels'"),
        ("[[mix]]\nruns = 8\nlevel_counts = [1]", "'level_counts'"),
        ("[[mix]]\nruns = 8\nmax_factors = 1", "'max_factors'"),
        ("[[families]]", "'families'"),
        ("family = 3", "'family'"),
        ('include = "plan.toml"', "'include'"),
        ('include = "nothing"', "'include'"),
        ("levels = ", "line 1"),
        ("", "no [[family]]"),
    ],
)
def test_a_mistake_is_reported_with_its_key(oacat, text, key):
    Path("plan.toml").write_text(f"{text}\n")
    assert key in oacat("build", "--plan", "plan.toml").refusal()
    assert not Path("catalog.db").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_plan_saved_on_windows(encoding):
    Path("plan.toml").write_text(f"# Größe\n{FAMILY}runs = 8", encoding=encoding, newline="\r\n")
    assert load_plan("plan.toml").families[0].sizes == (8,)


def test_each_shipped_plan_includes_the_one_before():
    paper, standard, extended = map(load_plan, ("paper", "standard", "extended"))
    assert set(paper.families) < set(standard.families) < set(extended.families)
