import json
import re

import pytest

import gwasrep
from tests.report import tutorial
from tests.support.browser import opened
from tests.support.files import tsv


@pytest.mark.slow
def test_the_tutorials_commands_run_as_written_and_give_what_it_says(tmp_path):
    output, text = tutorial.follow(tmp_path), tutorial.PAGE.read_text(encoding="utf-8")
    results = tmp_path / "results/my_studies"
    assert [shown for shown in tutorial.blocks("text") if shown not in output] == []
    said = " ".join(text.split())
    (taken_out,) = json.loads((results / "provenance.json").read_text(encoding="utf-8"))["subtracted"]
    before, after = taken_out["pairs"][0]["correlation"], tsv(results / "overlap.tsv").correlation[0]
    assert f"It is {before:.2f} before `ukb` is taken out, and {after:z.2f} after" in said
    assert f"Here {(tsv(results / 'enrichment_by_locus.tsv').adjusted <= 0.05).sum()} pathways are enriched" in said
    assert f"the rest of `glgc` has {taken_out['share_left']:.0%} of its weight" in said

    demo = tmp_path / "resources/demo"
    whole = gwasrep.replicate_studies(
        {"ukb": demo / "ukb.tsv.bgz", "glgc": demo / "glgc.tsv.gz"},
        ld_scores=demo / "ld_scores.tsv",
        locus_distance=250_000,
    )
    assert f"reports {len(whole.loci)} loci, grades them `{whole.verdict.grade[0]}`" in said
    assert whole.findings.remedy.str.contains("`contains: [ukb]`", regex=False).any()

    assert all((results / name).is_file() for name in re.findall(r"`((?:discoveries|loci)/\S+)`", text))
    assert str(tmp_path) not in (results / "summary.txt").read_text(encoding="utf-8")
    figures = {path.name for path in (results / "figures").iterdir()}
    assert {name.replace(".png", ".pdf") for name in figures} | {"forest.pdf", "regional.pdf"} <= figures

    with opened(results / "report.html") as page:
        assert page.locator(".simulated").is_visible()
        page.locator("#top-table tbody button").nth(5).click()
        assert page.locator("#forest .study text:first-child").all_text_contents() == ["ukb", "glgc (rest)"]
        # Pooled with ukb again, the remainder gives back the effect in the meta-analysis's own file.
        row = tsv(demo / "glgc.tsv.gz").set_index("rsID").loc[page.inner_text("#chosen-name")]
        allele = re.search(r"allele (\w+)", page.text_content("#forest svg"))[1]
        effect = page.text_content("#forest .pooled >> text >> nth=1").replace("−", "-")
        beta, se = map(float, effect.strip(")").split(" ("))
        assert beta == pytest.approx(row.METAL_Effect * {row.ALT: 1, row.REF: -1}[allele], abs=row.METAL_StdErr / 2)
        assert se == pytest.approx(row.METAL_StdErr, rel=0.1)
