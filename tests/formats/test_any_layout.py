"""A known line, laid out in a random mix of layouts, is read as that line or refused. Every draw is seeded."""

import os
import random
from dataclasses import dataclass
from itertools import pairwise

from formats.typed import read, text_of

from steadyline import InputError

ROUNDS = 5 * int(os.environ.get("STEADYLINE_FUZZ_ROUNDS", "60"))
# id, name, time, predecessors, model, station, total, takt, operators, score, from, to, and
LANGUAGES = [
    "No|Operation|Time (s)|Predecessors|Model|Station|Total|Takt time|Operators needed|Risk score|From|To|and",
    "Nº|Atividade|Tempo|Precedentes|Modelo|Posto|Soma|Tempo takt|Nº de operadores|Pontuação|De|Para|e",
    "Código|Tarea|Tiempo (seg)|Precedencia|Modelo|Estación|Suma|Takt|Operarios|Riesgo|Desde|Hasta|y",
    "Nr.|Tätigkeit|Dauer|Vorgänger|Variante|Station|Summe|Kundentakt|Anzahl Werker|Punkte|Von|Nach|und",
    "Repère|Opération|Durée|Antécédents|Modèle|Poste|Total|Takt|Effectif|Cotation|Avant|Après|et",
    "序号|作业内容|时间|紧前工序|型号|工位|合计|节拍|人数|评分|从|到|和",
]
NAMES = [f"{verb} {part}" for verb in ("Fit", "Glue", "Press", "Wipe") for part in ("lid", "hub", "rim", "pin", "cap")]


@dataclass
class Known:
    """Tasks count from 0, and each section is a range of them."""

    names: list[str]
    times: list[list[float]]
    arcs: set[tuple[int, int]]
    sections: list[range]


def known_line(rng):
    size, scale = rng.randint(6, 14), rng.choice([1, 10, 100])
    times = [[rng.randint(4 * scale, 60 * scale) / scale for _ in range(size)] for _ in range(rng.choice([1, 1, 2]))]
    arcs = {(rng.randrange(n), n) for n in range(1, size) for _ in range(rng.randint(0, 2))} | {(0, 1), (1, 2)}
    cuts = rng.choice([[0, size // 2, size], [0, size // 3, 2 * size // 3, size]])
    return Known(rng.sample(NAMES, size), times, rng.choice([arcs, arcs, set()]), [range(*c) for c in pairwise(cuts)])


class Layout:
    def __init__(self, rng, line):
        self.rng, self.line, self.tasks = rng, line, range(len(line.names))
        keys = (
            "id",
            "name",
            "time",
            "after",
            "model",
            "station",
            "total",
            "takt",
            "crew",
            "score",
            "from",
            "to",
            "and",
        )
        self.word = dict(zip(keys, rng.choice(LANGUAGES).split("|"), strict=True))
        naming = rng.choice([None, None, lambda n: str(n + 1), lambda n: f"OP{n + 1}0", lambda n: chr(65 + n)])
        self.numbered = naming is not None
        if not line.arcs and rng.random() < 0.3:
            line.names[-1] = line.names[1]
        self.ids = list(map(naming, self.tasks)) if naming else line.names
        self.precedence = rng.choice(["column", "matrix", "pairs", "sheet", "file"]) if line.arcs else None
        self.across = self.precedence in (None, "sheet", "file") and len(line.times) == 1 and rng.random() < 0.3
        self.per_sheet = len(line.times) > 1 and rng.random() < 0.5
        self.total = rng.choice([f"{self.word['total']}", f"{self.word['total']} xq", "Yhteensä", ""])

    def columns(self, models):
        rng, word = self.rng, self.word
        columns = {word["id"]: self.ids} if self.numbered else {}
        columns[word["name"]] = self.line.names
        timed = {word["time"] + f" {'AB'[m]}" * (len(models) > 1): self.line.times[m] for m in models}
        columns |= timed
        if rng.random() < 0.3:
            columns[word["score"]] = [rng.randint(1, 9) for _ in self.tasks]
        if self.precedence == "column":
            joint = rng.choice([", ", "; ", "\n", f" {word['and']} "])
            before = [[self.ids[a] for a, b in sorted(self.line.arcs) if b == n] for n in self.tasks]
            columns[word["after"]] = list(map(joint.join, before))
        if self.precedence == "matrix":
            yes, no = rng.choice([(1, 0), ("x", "")])
            columns |= {self.ids[b]: [yes if (a, b) in self.line.arcs else no for a in self.tasks] for b in self.tasks}
        return columns, timed

    def table(self, models):
        rng, word = self.rng, self.word
        columns, timed = self.columns(models)

        def row(label, value):
            return [label if key == word["name"] else value(timed[key]) if key in timed else "" for key in columns]

        def total(tasks):
            return [row(self.total, lambda times: round(sum(times[n] for n in tasks), 2))]

        def listed(tasks, place):
            return placed([[cells[n] for cells in columns.values()] for n in tasks], tasks, place)

        def placed(rows, tasks, place):
            return total(tasks) * (place == "above") + rows + total(tasks) * (place == "below")

        place = rng.choice([None, "above", "below"])
        blocks = [listed(tasks, place) for tasks in self.line.sections]
        if self.across:
            labels = [
                cell for n, _ in enumerate(blocks, 1) for cell in [f"{word['station']} {n}", *[""] * len(columns)]
            ]
            blocks = [[list(columns), *block, *[[""] * len(columns)] * 9] for block in blocks]
            return [labels, *([cell for part in parts for cell in (*part, "")] for parts in zip(*blocks, strict=False))]
        between = rng.choice([[], [], [[]], [row("Next part", lambda _: "")]])
        body = [each for block in blocks for each in between + block]
        body = placed(body, self.tasks, rng.choice([None, "above", "below"]))
        footer = [[], row(word["takt"], lambda _: 75), row(word["crew"], lambda _: 4)] * (rng.random() < 0.3)
        return [*rng.choice([[], [["Plant 4"], []]]), list(columns), *body, *footer]

    def read(self, folder):
        rng, word, models = self.rng, self.word, range(len(self.line.times))
        book = {f"{word['model']} {'AB'[m]}": self.table([m]) for m in models if self.per_sheet}
        book = book or {"Plan": self.table(models)}
        pairs = [[self.ids[a], self.ids[b]] for a, b in sorted(self.line.arcs)]
        arcs, options = [[word["from"], word["to"]], *pairs], {}
        if self.precedence == "pairs":
            book[word["after"]] = [[rng.choice([";", " -> "]).join(pair)] for pair in pairs]
        elif self.precedence == "sheet":
            book["Other"] = arcs
        elif self.precedence == "file":
            options["arcs"] = folder / "arcs.csv"
            options["arcs"].write_text(text_of(arcs), "utf-8")
        self.book = book
        plain = len(book) == 1 and rng.random() < 0.8
        return read(folder, text_of(book["Plan"], rng.choice(",;\t")) if plain else book, **options)


def test_any_mix_of_layouts_gives_the_line_or_a_refusal(tmp_path):
    refusals = []
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        layout = Layout(rng, known := known_line(rng))
        try:
            line = layout.read(tmp_path)
        except InputError as error:
            assert error.place, (seed, layout.book)
            refusals.append((seed, str(error)))
            continue
        number = {task.id: n for n, task in enumerate(line.tasks)}
        times = [[float(task.time.get(model, 0)) for task in line.tasks] for model in line.models]
        arcs = {(number[before], number[task.id]) for task in line.tasks for before in task.after}
        assert (times, arcs) == (known.times, known.arcs), (seed, layout.book)
        if layout.across:
            stations = [station.name for station in line.stations]
            placed = [stations.index(task.current) for task in line.tasks]
            assert placed == [n for n, tasks in enumerate(known.sections) for _ in tasks], (seed, layout.book)
    assert len(refusals) <= ROUNDS / 50, refusals
