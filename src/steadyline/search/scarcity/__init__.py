"""The rules on what may share a station, each as the resources that it makes scarce.

The searches and the MILPs know only resources. A new rule is a file here, and an entry in `resources_of`.
"""

from steadyline.line import Line
from steadyline.search.scarcity import apart, machines, space, uses
from steadyline.search.scarcity.resource import Resource


def resources_of(line: Line) -> list[Resource]:
    return [resource for rule in (space, machines, uses, apart) for resource in rule.resources(line)]
