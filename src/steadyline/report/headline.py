"""A campaign's outcome in a few plain sentences."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from steadyline.line.errors import counted
from steadyline.line.flows import CYCLE_TIME
from steadyline.line.verdicts import NOTABLE
from steadyline.report.league import LeagueView
from steadyline.report.results import Results, grouped
from steadyline.report.statistics.as_run import AsRun
from steadyline.report.statistics.gains import Gain, relative_to_least_k
from steadyline.report.statistics.known import Standing
from steadyline.report.statistics.means import (
    SHIFT_SECONDS,
    common,
    mean,
    ratio,
    time_over_seeds,
)
from steadyline.report.statistics.paired import TIME_TO_PROOF, PairedTest, ranked
from steadyline.report.statistics.summary import rivals
from steadyline.report.text import listed, percent, seconds


def sentences(results: Results, leagues: Sequence[LeagueView], plans: Sequence[AsRun] = ()) -> list[str]:
    """Of several leagues, each has its own sentences beside these."""
    lines = [_outcome(results)]
    lines += of_league(leagues[0]) if len(leagues) == 1 else ()
    lines += _as_run(plans)
    if any(case.instance.startswith("routed-") for case in results.by_case):
        lines.append(
            "The routed-* lines have the sizes and structure of the cases of Lopes, Sikora, Michels and Magatão, "
            "but not their numbers: these results do not reproduce that paper's Table 2."
        )
    return lines


def scope(results: Results) -> str:
    if not results.runs:
        return "No run has ended."
    instances = counted(len({case.instance for case in results.by_case}), "instance")
    ks = listed([str(k) for k in sorted({case.k for case in results.by_case})])
    formulations, seeds = counted(len(results.formulations), "formulation"), counted(len(results.seeds), "seed")
    return f"{counted(len(results.runs), 'run')}: {instances} at k = {ks}, with {formulations} and {seeds}."


def _outcome(results: Results) -> str:
    runs = results.runs
    schedules = [run for run in runs if run.has_schedule]
    outcome = "No run gave a verified schedule."
    if schedules:
        proofs = sum(run.proven and not run.has_own_objective for run in schedules)
        outcome = (
            f"{len(schedules):,} of {counted(len(runs), 'run')} gave a verified schedule, {proofs:,} with a proof."
        )
        if own := sum(run.proven and run.has_own_objective for run in schedules):
            outcome += f" Another {own:,} proved only a baseline's own objective."
    if any(run.proven and run.bound_checked is not None for run in runs):
        checked = sum(run.proven and run.checked for run in runs)
        outcome += f" The verifier checked {f'{checked:,}' if checked else 'none'} of the proofs by itself."
    if claims := sum(run.claimed and not run.checked for run in runs):
        outcome += f" A plugin claims a proof in {counted(claims, 'run')}, which nobody has checked."
    if others := [run for run in runs if run.has_answer and not run.has_schedule]:
        outcome += f" {counted(len(others), 'run')} gave a verified answer that has no schedule."
    if infeasible := [run for run in runs if run.status == "infeasible" and run.proven]:
        names = listed(list(dict.fromkeys(run.instance for run in infeasible)), most=3)
        outcome += f" {counted(len(infeasible), 'run')} proved that no balance exists, on {names}."
    return outcome


def of_league(league: LeagueView) -> Iterator[str]:
    results = league.results
    if len(results.contenders) == 1:
        yield _alone(results, results.contenders[0])
    yield from verdict(league)
    yield from map(_standing, league.standings)
    yield from _speeds(league)
    for gain in league.gains:
        if results.contenders[0] in (gain.formulation, gain.baseline):
            yield _gain(results, gain)
    yield from _parallel(results)


def verdict(league: LeagueView) -> Iterator[str]:
    """Which formulation is best, by how much, and whether the cases are enough to tell."""
    results, words = league.results, league.results.score_words
    best, *others = ranked(results, league.tests) or [""]
    tests = [each for test in league.tests if test.measure != TIME_TO_PROOF for each in (test, test.turned())]
    against = sorted((test for test in tests if test.first == best), key=lambda test: others.index(test.second))
    if not against:
        yield from ["No two formulations solved the same case, so they are not ranked."] * bool(others)
        return
    test, cases = against[0], f"the {counted(against[0].cases, 'case')} that both solved"
    if not test.first_better + test.second_better:
        said = f"By the {words}, {best} and {test.second} are best, and equal on {cases}."
    else:
        size = f"{_share(1 - test.ratio)} {'below' if test.ratio <= 1 else 'above'}"
        spread = (
            ""
            if test.low is None or test.high is None
            else f" ({_share(1 - test.high, True)} to {_share(1 - test.low, True)} at 95%)"
        )
        said = (
            f"By the {words}, {best} ranks first. On {cases} it is {size} the next, {test.second}{spread}: better on "
            f"{test.first_better}, worse on {test.second_better}. {_enough(test)}"
        )
    if beaten := [test.second for test in against[1:] if test.tells and test.effect > 0]:
        said += f" The cases do show that {best} is better than {listed(beaten, most=6)}."
    solved = {name: set(common(results, [name])) for name in (best, test.second)}
    for one, other in permutations(solved):
        if alone := solved[one] - solved[other]:
            said += f" {one} solved {counted(len(alone), 'case')} that {other} did not."
    yield said


def _share(share: float, is_signed: bool = False) -> str:
    if is_signed:
        return f"{share:z.2%}".replace("-", "−")
    return f"{abs(share):.2%}" if abs(share) >= 0.00005 else "less than 0.01%"


def _enough(test: PairedTest) -> str:
    p = f"p = {test.p_holm:.2g}" if test.p_holm >= 0.001 else "p < 0.001"
    return f"These cases are {'' if test.tells else 'not '}enough to tell ({p}, effect size {abs(test.effect):.2f})."


def _standing(row: Standing) -> str:
    better = f", beats it in {row.better:,}" * bool(row.better)
    excess = "" if not row.mean_excess else f" On average its answers are {_share(row.mean_excess, True)} above."
    closed = f" It proved {counted(row.closed, 'optimum')} that had been open.".replace("ums", "a") * bool(row.closed)
    return (
        f"{row.formulation} reaches the best known value in {row.equal:,} of {counted(row.runs, 'run')}{better}, and "
        f"misses it in {row.runs - row.equal - row.better:,}.{excess}{closed}"
    )


def _proofs(results: Results, name: str) -> str:
    runs = results.by_formulation[name]
    verb = "claimed a proof in" if runs[0].declared.is_plugin else "proved"
    return f"{name} {verb} {sum(run.settled for run in runs):,} of {len(runs):,}"


def _alone(results: Results, name: str) -> str:
    runs = [run for run in results.by_formulation[name] if run.solved]
    gaps = [run.gap_left for run in runs if run.gap_left is not None]
    left = f", and left a mean gap of {percent(mean(gaps) or 0)}" * bool(gaps)
    left += f" in the {counted(len(gaps), 'run')} with a bound" * (0 < len(gaps) < len(runs))
    return f"Where it found an answer, {name} took {seconds(time_over_seeds(runs))} s (shifted geometric mean){left}."


def _speeds(league: LeagueView) -> Iterator[str]:
    results = league.results
    tests = {(test.first, test.second): test for test in league.tests if test.measure == TIME_TO_PROOF}
    for problem in results.problems:
        first, *others = rivals(results, problem) or [""]
        for other in others:
            proofs = f"{_proofs(results, first)} runs, and {_proofs(results, other)}."
            if not (test := tests.get((first, other))):
                yield f"{proofs} No case was settled by both, so their speed is not compared."
                continue
            test = test if test.ratio >= 1 else test.turned()
            spread = "" if test.low is None else f" ({test.low:,.1f} to {test.high:,.1f} at 95%)"
            yield (
                f"{proofs} On the {counted(test.cases, 'case')} that both settled, {test.first} took {test.ratio:,.1f} "
                f"times as long as {test.second}{spread}, with {SHIFT_SECONDS} s added to each time. {_enough(test)}"
            )


def _gain(results: Results, gain: Gain) -> str:
    shorter, equal, longer = gain.tally
    cases = f"the {counted(len(gain.by_case), 'case')} that both solved"
    words, (less, more) = results.score_words, results.comparatives
    if not shorter and not longer:
        sentence = f"{gain.formulation} and {gain.baseline} reach the same {words} on {cases}."
    else:
        size = percent(abs(gain.mean)) if abs(gain.mean) >= 0.0005 else "less than 0.1%"
        sentence = (
            f"The {words} of {gain.formulation} is on average {size} {more if gain.mean < 0 else less} "
            f"than that of {gain.baseline}, over {cases}: {less} on {shorter}, equal on {equal}, {more} on {longer}."
        )
    pairs = [
        (run, other.cycle_time)
        for runs in common(results, [gain.formulation, gain.baseline]).values()
        for run in runs[gain.baseline]
        for other in runs[gain.formulation]
        if other.seed == run.seed
    ]
    worst = mean(ratio(run.worst_case, cycle_time) for run, cycle_time in pairs)
    average = mean(ratio(run.average, cycle_time) for run, cycle_time in pairs)
    if worst is not None and average is not None:
        sentence += f" By the last two part sets of {gain.baseline}, WC/UB is {worst:.2f} and AV/UB is {average:.2f}."
    return sentence


def _as_run(plans: Sequence[AsRun]) -> Iterator[str]:
    shares = [share for plan in plans for share in plan.over_claim.values()]
    if any(abs(share) > NOTABLE for share in shares):
        least, most = (f"{share:+.1%}".replace("-", "−") for share in (min(shares), max(shares)))
        yield f"If nobody steers the pieces, a plan's cycle time is from {least} to {most} off what it claims."
    for variation, alike in grouped(plans, lambda plan: plan.variation).items():
        if len(alike) > 1 and any(plan.mean_over_best for plan in alike):
            in_order = sorted(alike, key=lambda plan: plan.mean_over_best or 0)
            excess = listed(
                [f"{percent(plan.mean_over_best or 0)} for {plan.formulation}" for plan in in_order], most=6
            )
            yield (
                f"Run first come, first served{f' with {variation}' * bool(variation)}, on the "
                f"{counted(len(alike[0].over_best), 'case')} that all solved, the mean excess over the "
                f"fastest plan is {excess}."
            )


def _parallel(results: Results) -> Iterator[str]:
    shares, instances = relative_to_least_k(results)
    ks = sorted({k for _, k in shares})
    if len(ks) > 1 and results.measure == CYCLE_TIME:
        reference = results.contenders[0]
        factors = listed([f"{1 / shares[reference, k]:.2f} at k = {k}" for k in ks[1:]], most=4)
        over = f"geometric mean over {counted(instances, 'instance')}"
        yield f"Under {reference}, parallel places multiply the throughput of k = {ks[0]} by {factors} ({over})."
