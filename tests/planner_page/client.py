"""The page's requests, made without a browser, and the lines that the tests open."""

import json
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from http.client import HTTPConnection
from urllib.parse import quote, urlsplit

from cli.commands import ROOT

import steadyline
from steadyline.line.conveyor import is_conveyor
from steadyline.planner_page.editor import Editor
from steadyline.planner_page.server import Server

BICYCLES = ROOT / "data" / "raw" / "bicycles.yaml"
POLO, MOWERS, MOWER_ORDERS = (
    ROOT / "data" / "plant" / name for name in ("polo.yaml", "mowers.yaml", "mowers-orders.csv")
)
# Too large for any search to end by itself.
LARGE = ROOT / "data" / "bench" / "common-100-15-10-1.yaml"

PUMPS = """\
Task,Description,Basic (s),Plus (s),Predecessors,Station
10,Load the casing,12,14,,1
20,Press the bearings,18,26,10,1
30,Fit the shaft,15,15,20,1
40,Fit the seal,9,14,30,1
50,Mount the impeller,16,22,40,2
60,Mount the motor,24,35,30,2
70,Wire the motor,14,20,60,2
80,Test for leaks,20,25,50 70,3
90,Label and pack,10,12,80,3
"""


class Refused(Exception):
    pass


class Client:
    def __init__(self, address):
        self.address, self.host, self.root = address, urlsplit(address).netloc, urlsplit(address).path

    def fetch(self, method, path, body=None, **headers):
        connection = HTTPConnection(self.host, timeout=120)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return response.status, response.read(), response.headers
        finally:
            connection.close()

    def _api(self, method, name, body=None):
        status, content, _ = self.fetch(method, f"{self.root}api/{name}", body)
        if status == 400:
            raise Refused(json.loads(content)["error"])
        assert status == 200
        return content

    def get(self, name):
        return json.loads(self._api("GET", name))

    def post(self, name, /, **body):
        return json.loads(self._api("POST", name, json.dumps(body)))

    def download(self, kind, folder):
        (folder / f"kept.{kind}").write_bytes(self._api("GET", f"download/{kind}"))
        return folder / f"kept.{kind}"

    def settled(self):
        while self.get("search"):
            time.sleep(0.02)
        return self.get("desk")

    def upload(self, name, content, to="upload"):
        self._api("POST", f"{to}?name={quote(name)}", content.encode() if isinstance(content, str) else content)
        return self.settled()

    def edit(self, kind, **fields):
        self.post("edit", kind=kind, **fields)
        return self.settled()["board"]

    def cell(self, grid, row, column, text):
        return self.edit("cell", grid=grid, row=row, column=column, text=text)

    def grid(self, name):
        """By each row's first cell, and then by the columns' keys."""
        grid = self.get(f"grid?name={name}")
        return {
            row[0]: {column["key"]: cell for column, cell in zip(grid["columns"], row, strict=True)}
            for row in grid["rows"]
        }

    def line(self, folder):
        return steadyline.read(self.download("yaml", folder))

    def optimise(self, seconds=60, moves=None, **wish):
        self.post("optimise", seconds=seconds, moves=moves, **wish)
        return self.settled()["board"]


def balance_of(board):
    return {task["id"]: station["name"] for station in board["stations"] for task in station["tasks"]}


@contextmanager
def served():
    """A server in this process, with no line open."""
    with Server(Editor(), 0) as server:
        thread = threading.Thread(target=server.run, args=(None,))
        thread.start()
        try:
            yield Client(server.address)
        finally:
            server.uvicorn.should_exit = True
            thread.join()


def evaluated(line):
    """Today's plan, and its cycle time per piece."""
    plan = steadyline.Plan.of_today(line)
    figures = steadyline.evaluate(line, replace(plan, flow="conveyor") if is_conveyor(line) else plan)
    return figures, figures.cycle_time / sum((figures.mix or line.part_set).values())
