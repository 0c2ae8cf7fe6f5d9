"""`steadyline --version --verbose`: what a bug report needs."""

import platform
import sys
from collections.abc import Iterator


def about() -> Iterator[str]:
    """Line by line, so that a library that fails to load leaves the lines before it."""
    from steadyline.campaign import machine
    from steadyline.native.cores import usable_cores

    yield f"system: {platform.platform()}"
    yield f"interpreter: {sys.executable}"
    yield f"output encoding: {sys.stdout.encoding}"
    yield "processor: {cpu}, with {memory_gb} GB of memory".format_map(machine.hardware())
    yield f"cores: {usable_cores()} usable of {machine.hardware()['cores']}"
    yield from (f"{name}: {version}" for name, version in machine.versions().items() if name != "steadyline")

    from steadyline.native import cache

    yield f"cache: {cache.folder()}"
    if cache.folder() != cache.preferred_folder():
        yield f"read-only cache: {cache.preferred_folder()}"
    whole = [cache.is_whole(version) for version in cache.folder().iterdir() if version.is_dir()]
    yield f"compiled kernels: {whole.count(True)} whole, {whole.count(False)} unfinished or damaged"
