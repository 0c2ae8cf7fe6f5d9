"""A conveyor's `.mix` file: the models, their demands, the stations, their lengths, the takt, and a row per station."""

from collections.abc import Sequence

from steadyline.formats.benchmarks.records import records
from steadyline.formats.draft import Draft
from steadyline.formats.options import ReadingOptions
from steadyline.line import InputError, Line, Station, limits


def parse(text: str, options: ReadingOptions) -> Draft:
    if len(lines := records(text)) < 6:
        raise InputError("expected a line each for the models, demands, stations, lengths and takt, and then the times")
    of_models, of_demands, of_stations, of_lengths, of_takt, *rows = lines
    models, stations = of_models.count("models", limits.MAX_MODELS), of_stations.count("stations", limits.MAX_STATIONS)
    demands = of_demands.whole_numbers(f"{models} demands, one per model", models)
    lengths = of_lengths.numbers(f"{stations} lengths, one per station", stations)
    if len(rows) != stations:
        raise of_stations.fault(f"{stations} stations are stated, and {len(rows)} rows of times follow")
    times = [row.numbers(f"{models} times, one per model", models) for row in rows]
    made = {f"M{model + 1}": model for model in range(models) if demands[model]}
    line = Line(
        name=options.name,
        models={name: demands[model] for name, model in made.items()},
        stations=tuple(Station(name=str(n), length=length) for n, length in enumerate(lengths, 1)),
        station_times={name: tuple(row[model] for row in times) for name, model in made.items()},
        takt=of_takt.numbers("the takt", 1)[0],
    )
    stating = {"models": of_demands, "stations": of_lengths, "takt": of_takt}

    def place_of(keys: Sequence[str | int]) -> str | None:
        record = rows[int(keys[2])] if keys[0] == "station_times" and len(keys) == 3 else stating.get(str(keys[0]))
        return f"line {record.line}" if record else None

    return Draft(line, place_of)
