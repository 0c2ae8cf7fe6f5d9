"""Branch, bound and remember (Sewell and Jacobson) for the least largest load: SALBP-2, with allowed stations.

A trial asks whether the tasks fit under given capacities. `reductions` prepares it, `loads` lists the ways to fill
one station, `tree` searches station by station, and `trials` chooses the capacities to try.
"""
