"""Which jobs a campaign needs now: packs of the runs that are due."""

import shutil
from dataclasses import dataclass
from typing import Self

from steadyline.campaign.packing import pack
from steadyline.campaign.plan import Pack, Plan
from steadyline.campaign.runs import is_due
from steadyline.campaign.store import Store, digest, read_json, write_json


@dataclass(frozen=True)
class Jobs:
    """`new_packs` is None where the last campaign's jobs stand, so that Snakemake finds them done."""

    plan_id: str
    count: int
    new_packs: list[Pack] | None

    @classmethod
    def of(cls, plan: Plan, store: Store, *, slots: int, local: bool) -> Self:
        due = [request for _, request, state in plan.survey(store) if is_due(state, plan.redo)]
        latest = read_json(store.latest_plan) or {}
        if not due and latest.get("digest") == plan.digest and store.plan(latest["plan"]).exists():
            return cls(latest["plan"], latest["packs"], None)
        # A new id gives the jobs new files, which no earlier campaign can have left half done.
        plan_id = digest(latest.get("plan"), plan.digest)
        config = plan.config
        packs = [
            Pack(
                plan_id=plan_id,
                requests=part,
                redo=plan.redo,
                grace_seconds=config.grace_seconds,
                memory_mb=config.memory_mb,
            )
            for part in pack(due, pack_seconds=config.pack_seconds, slots=slots, local=local)
        ]
        return cls(plan_id, len(packs), packs)

    def publish(self, plan: Plan, store: Store) -> None:
        """Write the files that the jobs read. Jobs of earlier campaigns that are still queued then find none."""
        if self.new_packs is None:
            return
        for folder in store.jobs.glob("plan-*"):
            shutil.rmtree(folder, ignore_errors=True)
        plan.write(store.plan(self.plan_id))
        for number, part in enumerate(self.new_packs):
            part.write(store.pack(self.plan_id, number))
        write_json(store.latest_plan, {"plan": self.plan_id, "digest": plan.digest, "packs": self.count})
