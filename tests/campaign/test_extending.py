"""The example of docs/extending.md, as it stands there."""

import re
import tomllib

from campaign.folder import ROOT, TABLES


def block(language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs" / "extending.md").read_text(), re.DOTALL)[1]


def test_the_documented_formulation_runs_in_a_campaign(folder):
    [(name, target)] = tomllib.loads(block("toml"))["project"]["entry-points"]["steadyline.formulations"].items()
    module, function = target.split(":")
    folder.install(module, block("python"), {name: function})
    folder.finish(folder.start("init", "."))
    (folder / "config.yaml").write_text(block("yaml"))

    folder.run(TABLES)

    rows = {(row["instance"], row["formulation"]): row for row in folder.runs()}
    mine, theirs = rows["template-3", name], rows["template-3", "ordered"]
    assert (mine["status"], mine["verified"], mine["problem"]) == ("feasible", True, "ordered")
    assert mine["cycle_time"] >= theirs["lower_bound"] > 0
    assert rows["bicycles", name]["status"] == "unsupported"
