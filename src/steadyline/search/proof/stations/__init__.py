"""Balancing by loads alone, under the line's rules: the least largest load, the fewest stations, and the fewest places.

`trials`, `fewest` and `places` choose capacities to try, mostly within a `gap`, and a `fitting` asks whether the tasks
fit under them. `reductions` prepares it and `packing` bounds it, by `measures` and by the `covering` LP with its
`pricing`. A `beam` searches station by station, led by one of the `guides`, and `loads` lists the ways to fill one.
"""
