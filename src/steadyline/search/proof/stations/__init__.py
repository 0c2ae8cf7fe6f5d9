"""Balancing by loads alone, with allowed stations: the least largest load (SALBP-2) and the fewest stations (SALBP-1).

`trials` and `fewest` choose capacities to try, and a `fitting` asks whether the tasks fit under them. `reductions`
prepares it and `packing` bounds it. A `beam` searches station by station, led by one of the `guides`, and `loads` lists
the ways to fill one station.
"""
