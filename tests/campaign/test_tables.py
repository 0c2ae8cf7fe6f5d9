"""A campaign on tables whose precedence comes from a second file, or from the order of their rows."""

from campaign.folder import TABLES


def test_a_changed_file_of_arcs_is_converted_and_solved_again(folder):
    (folder / "work.csv").write_text("Task,Time\na,1\nb,4\nc,1\nd,2\n")
    (folder / "arcs.csv").write_text("From,To\na,c\n")
    chained = {"path": "work.csv", "name": "chained", "keep_order": "all", "stations": 2}
    folder.configure(instances=[{"path": "*.csv", "arcs": "arcs.csv", "stations": 2}, chained], formulations="ordered")

    def cycle_times():
        folder.run(TABLES)
        return {run["instance"]: run["cycle_time"] for run in folder.runs()}

    assert cycle_times() == {"work-2": 4, "chained-2": 5}
    (folder / "arcs.csv").write_text("From,To\na,b\nb,c\nb,d\n")
    assert cycle_times() == {"work-2": 5, "chained-2": 5}
