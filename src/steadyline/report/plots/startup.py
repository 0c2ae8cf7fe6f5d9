"""The paper's Figure 1: two solutions from an empty line, with dashed lines between their part sets' ends."""

from steadyline.report.explain.startup import FEWEST_PART_SETS, Race, describe
from steadyline.report.plots import gantt
from steadyline.report.plots.board import NARROWEST, Label, Note, Rule, Timeline
from steadyline.report.plots.figure import Figure
from steadyline.report.text import number, shorten

GAP, NOTE_WIDTH = 46, 48
# How many bars a row has as a rule, and how many it may have in order to show the lead being lost.
USUAL_BARS, MOST_BARS = 36, 95


def figure(race: Race) -> Figure:
    motion = race.first.motion
    shown = _part_sets_to_show(race)
    ends = [runner.completions[:shown] for runner in (race.first, race.second)]
    board = Timeline(list(motion.line.models), max(max(times) for times in ends) * 1.03 or 1.0)
    spans: list[tuple[float, float]] = []
    for runner in (race.first, race.second):
        board.height += GAP if spans else 0
        heading = f"{shorten(runner.name, 40)}, cycle time {number(runner.motion.cycle_time)}"
        board.headings.append(Label(board.height + 6, heading))
        board.height += 18
        top = board.height
        board.add(runner.motion, runner.stays(shown))
        spans.append((top, board.height))
    (top, upper_end), (lower_top, bottom) = spans
    for upper, lower, lead in zip(*ends, race.leads, strict=False):
        turn = upper_end + GAP / 2
        board.dashes += [
            Rule(upper, top, upper, upper_end),
            Rule(upper, upper_end, lower, turn),
            Rule(lower, lower_top, lower, bottom),
        ]
        if not board.notes or lower - board.notes[-1].x > board.end * NOTE_WIDTH / NARROWEST:
            note = f"{number(abs(lead))} {'ahead' if lead > 0 else 'behind'}" if lead else "level"
            board.notes.append(Note(lower, turn + 9, note))
    return board.figure(gantt.template, name="startup", title="From an empty line", caption=describe(race))


def _part_sets_to_show(race: Race) -> int:
    motion = race.first.motion

    def fit(bars: int) -> int:
        return min(bars * min(motion.line.places), gantt.MOST_BARS // (2 * len(motion.entries))) // motion.pieces

    lost = next((n for n, lead in enumerate(race.leads[: fit(MOST_BARS)], 1) if lead < 0), 0)
    return max(2, lost, min(fit(USUAL_BARS), FEWEST_PART_SETS))
