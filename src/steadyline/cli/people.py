"""`steadyline people`."""

import json
from typing import TYPE_CHECKING

import typer

from steadyline.cli.asking import ask, in_flags, json_of, request_of
from steadyline.cli.layout import estimate, table
from steadyline.cli.options import AsJson, File, Given, taking
from steadyline.cli.reading import read_line, reads_a_line
from steadyline.cli.terminal import show
from steadyline.line import Status
from steadyline.line.errors import counted
from steadyline.line.flows import objective_in_words
from steadyline.line.request import Question, Request, Settings
from steadyline.line.settings import settings_of

if TYPE_CHECKING:
    from steadyline.planning.people.thinness import Thinness, WhatIf

_MOST_SKILLS = 10


@reads_a_line
@taking("asked", Request, "without", "stations", "k", "places", "max_parallel", *settings_of(Settings))
def people(file: File, *, asked: Given, as_json: AsJson = False, reading: Given) -> None:
    """Show what each person's absence would cost, and which new skill would buy most."""
    from steadyline.cli.summary import summary
    from steadyline.formats.solution import dumps

    request, line = request_of(asked, question=Question.PEOPLE), read_line(file, reading)
    result = ask(file, line, request)
    solution = in_flags(result.solution)
    if as_json:
        show(json_of(result, solution=json.loads(dumps(solution))))
    else:
        blocks = [summary(request.applied_to(line), solution)], _absences(result), _skills(result)
        show("\n\n".join("\n".join(block) for block in blocks if block))
    raise typer.Exit(0 if solution.has_plan else 1)


def _absences(result: "Thinness") -> list[str]:
    rows = [[each.person, *_figures(each)] for each in result.absences]
    return table([["If absent", *_headers(result)], *rows], "<>><") if rows else []


def _skills(result: "Thinness") -> list[str]:
    tried, gaining = len(result.new_skills), [each for each in result.new_skills if (each.change or 0) < 0]
    if not result.solution.has_plan or not tried + result.skills_untried:
        return ["Everybody can do every task."] * result.solution.has_plan
    rows = [[each.person, each.skill or "", f"{each.pace:g}", *_figures(each)] for each in gaining[:_MOST_SKILLS]]
    lines = table([["If", "learns", "at pace", *_headers(result)], *rows], "<<>>><") if rows else []
    is_sure = not result.skills_untried and all(each.status == Status.OPTIMAL for each in result.new_skills)
    lines += (
        [] if rows else ["No one new skill gains anything." if is_sure else "No new skill was found to gain anything."]
    )
    if result.skills_untried:
        lines.append(
            f"Of {counted(tried + result.skills_untried, 'skill')}, {tried} were tried: --time-limit allows more."
        )
    return lines


def _headers(result: "Thinness") -> list[str]:
    return [objective_in_words(result.objective).capitalize(), "Change", ""]


def _figures(what_if: "WhatIf") -> list[str]:
    if what_if.value is None:
        return ["-", "-", what_if.message or "No plan was found in time."]
    change = "-" if what_if.change is None else f"{what_if.change:+.1%}"
    return [estimate(what_if.value, what_if.interval), change, "not proven" * (what_if.status != Status.OPTIMAL)]
