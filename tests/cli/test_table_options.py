"""The options that give a table its precedence and its further columns."""

import yaml
from cli.commands import run


def test_a_table_without_precedence_is_warned_of_until_an_option_gives_it(tmp_path):
    (table := tmp_path / "shirt.csv").write_text("Task,Time,Freq\nSew,4,2\nTurn,3,1\nPress,5,1\n")
    (arcs := tmp_path / "arcs.csv").write_text("From,To\nSew,Press\n")

    def tasks(*options):
        result = run("convert", table, *options)
        found = [(task["time"], task.get("after")) for task in yaml.safe_load(result.stdout)["tasks"]]
        return found, result.stderr.count("warning: ")

    assert tasks() == ([(4, None), (3, None), (5, None)], 2)
    assert tasks("--keep-order", "all") == ([(4, None), (3, ["Sew"]), (5, ["Turn"])], 1)
    assert tasks("--arcs", arcs, "--column", "frequency=Freq") == ([(8, None), (3, None), (5, ["Sew"])], 0)
