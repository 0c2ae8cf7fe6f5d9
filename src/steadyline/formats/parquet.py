"""The line as Parquet: a row per task, and the rest of the line as JSON in the file's metadata."""

import json
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from steadyline.formats.document import from_document, to_document
from steadyline.formats.draft import Draft
from steadyline.formats.files import StrPath, check_version, naming, read_bytes, write_atomically
from steadyline.formats.options import ReadingOptions
from steadyline.line import InputError, Line, limits
from steadyline.line.amounts import plain
from steadyline.line.checks import check_count
from steadyline.line.validate import validate

FORMAT_VERSION = 1
_VERSION_KEY, _LINE_KEY = b"steadyline.format_version", b"steadyline.line"
_AMOUNT = pa.decimal128(18, limits.MAX_DECIMALS)
_SCHEMA = pa.schema(
    {
        "id": pa.string(),
        "time": pa.list_(pa.struct({"model": pa.string(), "time": _AMOUNT})),
        "after": pa.list_(pa.string()),
        "stations": pa.list_(pa.string()),
        "space": _AMOUNT,
        "tool": pa.string(),
        "description": pa.string(),
        "current": pa.string(),
        "cv": _AMOUNT,
        "machine": pa.string(),
        "uses": pa.list_(pa.struct({"name": pa.string(), "amount": _AMOUNT})),
        "category": pa.string(),
        "pinned": pa.bool_(),
        "when": pa.list_(pa.string()),
        "notes": pa.list_(pa.struct({"header": pa.string(), "text": pa.string()})),
    }
)


def write(line: Line, path: StrPath) -> None:
    head = {key: value for key, value in to_document(line).items() if key != "tasks"}
    rows = [
        vars(task)
        | {"time": [{"model": model, "time": time} for model, time in task.time.items()]}
        | {"uses": [{"name": name, "amount": amount} for name, amount in task.uses.items()]}
        | {"notes": [{"header": header, "text": text} for header, text in task.notes.items()]}
        for task in line.tasks
    ]
    metadata = {_VERSION_KEY: str(FORMAT_VERSION), _LINE_KEY: json.dumps(head, default=plain)}
    sink = pa.BufferOutputStream()
    pq.write_table(pa.Table.from_pylist(rows, _SCHEMA.with_metadata(metadata)), sink)
    write_atomically(path, sink.getvalue().to_pybytes())


def read(path: StrPath) -> Line:
    with naming(path):
        line = parse(read_bytes(path), ReadingOptions(name=Path(path).stem)).line
        validate(line)
    return line


def parse(data: bytes, options: ReadingOptions) -> Draft:
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        metadata = file.schema_arrow.metadata or {}
        if _VERSION_KEY not in metadata:
            raise InputError("this Parquet file holds no line: `steadyline convert` writes those that do")
        check_version(metadata[_VERSION_KEY].decode(), FORMAT_VERSION)
        _check_size(file.metadata)
        _check_texts(data, file.metadata)
        # With no threads started here, the process can still fork a solver safely.
        rows = file.read(use_threads=False).to_pylist()
        for row in rows:
            row["time"] = {entry["model"]: _short(entry["time"]) for entry in row["time"]}
            row["space"] = _short(row["space"])
            row["uses"] = {entry["name"]: _short(entry["amount"]) for entry in row.get("uses", ())}
            row["notes"] = {entry["header"]: entry["text"] for entry in row.get("notes", ())}
            if row.get("cv") is not None:
                row["cv"] = _short(row["cv"])
        document = json.loads(metadata[_LINE_KEY]) | {"tasks": rows}
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError, TypeError, ArithmeticError, RecursionError):
        raise InputError("the Parquet file is damaged") from None
    return Draft(from_document(document, options.name))


def _short(amount: Decimal) -> Decimal:
    return Decimal(plain(amount))


def _check_size(metadata: pq.FileMetaData) -> None:
    check_count(metadata.num_rows, limits.MAX_TASKS, "tasks")
    groups = [metadata.row_group(n) for n in range(metadata.num_row_groups)]
    check_count(sum(group.total_byte_size for group in groups), limits.MAX_UNPACKED_BYTES, "unpacked bytes")
    values = sum(group.column(n).num_values for group in groups for n in range(group.num_columns))
    check_count(values, 2 * limits.MAX_VALUES, "values")


def _check_texts(data: bytes, metadata: pq.FileMetaData) -> None:
    """A column stores each text once, however often it is used. Only one that may unpack to too much is counted."""
    chunks = (
        metadata.row_group(n).column(c) for n in range(metadata.num_row_groups) for c in range(metadata.num_columns)
    )
    large = {
        chunk.path_in_schema
        for chunk in chunks
        if chunk.physical_type == "BYTE_ARRAY"
        and chunk.num_values * chunk.total_uncompressed_size * metadata.num_row_groups > limits.MAX_CHARACTERS
    }
    characters = 0
    for path in large:
        file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=[path])
        for group in range(file.num_row_groups):
            for texts in file.read_row_group(group, [path], use_threads=False).column(0).chunks:
                while not pa.types.is_dictionary(texts.type):
                    texts = texts.field(0) if pa.types.is_struct(texts.type) else texts.values
                lengths = list(map(len, texts.dictionary.to_pylist()))
                characters += sum(lengths[n] for n in texts.indices.to_pylist() if n is not None)
    check_count(characters, limits.MAX_CHARACTERS, "characters of text")
