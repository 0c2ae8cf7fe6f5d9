"""Under FREE the search also decides who takes whose place: at each stage, every piece hands its place to an heir.

The heir may be of a later or an earlier part set, which the handover's wraps count. A handover that holds is an arc of
the graph, from the piece's exit to its heir's entry.
"""

from typing import NamedTuple

from steadyline.native.kernel import Flags, Ints, inline
from steadyline.search.proof.learning.clauses import BY_WORKLOAD, FALSE, TRUE, Clauses, assign
from steadyline.search.proof.learning.distances import Distances, handover_length, lay_handover
from steadyline.search.proof.learning.reasons import begin_reason, note_path
from steadyline.search.proof.learning.windows import Workload

# Values of a literal.
OPEN, HOLDS = 0, 1


class Handovers(NamedTuple):
    is_heir: Ints  # [stage, piece, heir]: a literal
    first: Ints  # [stage, piece, heir]: the literal of the handover with the fewest wraps, which the others follow
    wraps: Ints  # [stage, piece, heir]: the two ends of their range
    is_choice: Flags  # [variable]: it is one of the above


@inline
def propagate_handovers(
    handovers: Handovers, workload: Workload, distances: Distances, clauses: Clauses, sequence: Ints, value: int
) -> bool:
    """Go through the handovers with this value: lay those that hold, or strike open ones that cannot.

    False where one that holds closes a cycle that is too long.
    """
    length, state = distances.length, clauses.state[0]
    stamp = state.assigned
    for stage in range(len(handovers.is_heir)):
        for piece in range(len(sequence)):
            state.effort += 2 * len(sequence)
            for heir in range(len(sequence)):
                if clauses.value[handovers.is_heir[stage, piece, heir]] < value:
                    continue
                tail, head = piece * distances.boundaries + stage + 1, heir * distances.boundaries + stage
                fewest, end = handovers.wraps[stage, piece, heir, 0], handovers.wraps[stage, piece, heir, 1]
                state.effort += 3 * (end - fewest)
                for wraps in range(fewest, end):
                    literal = handovers.first[stage, piece, heir] + 2 * (wraps - fewest)
                    if clauses.value[literal] != value:
                        continue
                    arc = handover_length(distances, wraps)
                    excess = arc + length[head, tail]
                    if excess > 0:
                        refuted, other_side = (FALSE, literal) if value == HOLDS else (literal ^ 1, TRUE)
                        reason = workload.reasons[refuted >> 1]
                        begin_reason(reason, other_side, stamp, (excess - 1) // distances.state[0].tick)
                        note_path(workload, distances, sequence, reason, head, tail)
                        state.effort += 100
                        if not assign(clauses, refuted, BY_WORKLOAD, 0):
                            return False
                    elif value == HOLDS:
                        state.effort += lay_handover(distances, tail, head, arc, literal)
    return True
