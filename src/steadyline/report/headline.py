"""A campaign's outcome in a few plain sentences."""

from collections.abc import Iterator, Sequence

from steadyline.line.errors import counted
from steadyline.line.verdicts import NOTABLE
from steadyline.report.results import Results
from steadyline.report.statistics.as_run import AsRun
from steadyline.report.statistics.gains import Gain, relative_to_least_k
from steadyline.report.statistics.means import common, mean, paired, ratio, shifted_geometric_mean, time_over_seeds
from steadyline.report.statistics.summary import rivals
from steadyline.report.text import listed, percent, seconds


def sentences(results: Results, gains: Sequence[Gain], plans: Sequence[AsRun] = ()) -> list[str]:
    lines = [_outcome(results), *_speeds(results)]
    if len(results.contenders) == 1:
        lines.append(_alone(results, results.contenders[0]))
    lines += [_gain(results, gain) for gain in gains if results.contenders[0] in (gain.formulation, gain.baseline)]
    lines += [*_as_run(plans), *_parallel(results)]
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
        proofs = sum(run.proven for run in schedules)
        outcome = (
            f"{len(schedules):,} of {counted(len(runs), 'run')} gave a verified schedule, {proofs:,} with a proof."
        )
    if others := [run for run in runs if run.has_answer and not run.has_schedule]:
        outcome += f" {counted(len(others), 'run')} gave a verified answer that has no schedule."
    if infeasible := [run for run in runs if run.status == "infeasible"]:
        names = listed(list(dict.fromkeys(run.instance for run in infeasible)), most=3)
        outcome += f" {counted(len(infeasible), 'run')} proved that no balance exists, on {names}."
    return outcome


def _proofs(results: Results, name: str) -> str:
    runs = results.by_formulation[name]
    return f"{sum(run.proven for run in runs):,} of {len(runs):,}"


def _alone(results: Results, name: str) -> str:
    runs = [run for run in results.by_formulation[name] if run.solved]
    time = time_over_seeds(runs)
    gap = mean(run.gap for run in runs)
    left = "" if gap is None else f", and left a mean gap of {percent(gap)}"
    return f"Where it found a schedule, {name} took {seconds(time)} s (shifted geometric mean){left}."


def _speeds(results: Results) -> Iterator[str]:
    for problem in results.problems:
        first, *others = rivals(results, problem) or [""]
        for other in others:
            pairs = paired(results, first, other, time_over_seeds).values()
            proofs = f"{first} proved {_proofs(results, first)} runs, and {other} {_proofs(results, other)}."
            if not pairs:
                yield proofs
                continue
            ours, theirs = (shifted_geometric_mean(times) or 0.0 for times in zip(*pairs, strict=True))
            factor = max(ours, theirs) / max(min(ours, theirs), 1e-6)
            verdict = f"{first if ours < theirs else other} is {factor:,.1f} times as fast"
            yield (
                f"{proofs} On the {counted(len(pairs), 'case')} that both solved they took {seconds(ours)} s and "
                f"{seconds(theirs)} s (shifted geometric means): {verdict if factor >= 1.05 else 'about the same'}."
            )


def _gain(results: Results, gain: Gain) -> str:
    shorter, equal, longer = gain.tally
    cases = f"the {counted(len(gain.by_case), 'case')} that both solved"
    if not shorter and not longer:
        sentence = f"{gain.formulation} and {gain.baseline} reach the same cycle time on {cases}."
    else:
        size = percent(abs(gain.mean)) if abs(gain.mean) >= 0.0005 else "less than 0.1%"
        sentence = (
            f"The cycle time of {gain.formulation} is on average {size} {'longer' if gain.mean < 0 else 'shorter'} "
            f"than that of {gain.baseline}, over {cases}: shorter on {shorter}, equal on {equal}, longer on {longer}."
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
    if len(plans) > 1 and any(plan.mean_over_best for plan in plans):
        ranked = sorted(plans, key=lambda plan: plan.mean_over_best)
        excess = listed([f"{percent(plan.mean_over_best)} for {plan.formulation}" for plan in ranked], most=6)
        yield f"Run first come, first served, the mean excess over the fastest plan of each case is {excess}."


def _parallel(results: Results) -> Iterator[str]:
    shares, instances = relative_to_least_k(results)
    ks = sorted({k for _, k in shares})
    if len(ks) > 1:
        reference = results.contenders[0]
        factors = listed([f"{1 / shares[reference, k]:.2f} at k = {k}" for k in ks[1:]], most=4)
        over = f"geometric mean over {counted(instances, 'instance')}"
        yield f"Under {reference}, parallel places multiply the throughput of k = {ks[0]} by {factors} ({over})."
