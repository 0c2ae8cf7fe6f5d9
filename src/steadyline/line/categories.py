"""The colours of the tasks' categories in a chart."""

import re
from collections.abc import Iterable
from itertools import cycle

_GREY = "D0D0D0"
_PLAIN = ("8DB8E0", "C3AEDD", "8FD3D0", "E8DC8A", "D9B5A0", "E6B3D4", "B8C47E", "A9B4F0")
# As on a Yamazumi board: amber for work that is needed but adds no value, red for waste, and green for value.
_USUAL = {
    r"(necessary|required|essential|incidental|semi)\b.*|nnva|nvan|rnva|bnva|enva|sva": "F2C080",
    r"(non|no)\W*value.*|nva|waste|muda": "EFA0A0",
    r"value\W*add.*|va": "9CCF9C",
}


def colours_of(categories: Iterable[str]) -> dict[str, str]:
    """As RRGGBB, all light enough for black text. Beside other categories, the empty one is grey."""
    names, plain = list(dict.fromkeys(categories)), cycle(_PLAIN)
    colours = {"": _GREY if len(names) > 1 else _PLAIN[0]} if "" in names else {}
    for name in filter(None, names):
        usual = next((colour for words, colour in _USUAL.items() if re.fullmatch(words, name, re.I)), None)
        colours[name] = usual if usual and usual not in colours.values() else next(plain)
    return colours
