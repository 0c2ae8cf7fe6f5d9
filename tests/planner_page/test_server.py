"""Who is let in, what an upload may be, and the command's own process."""

import signal
import socket
import subprocess

import psutil
import pytest
from cli.commands import COMMAND, run
from planner_page.client import BICYCLES, LARGE, PUMPS, Client, Refused

from steadyline.line import limits
from steadyline.planner_page.routes import ENDPOINTS, application


def test_every_request_needs_the_token_and_the_page_s_own_host_and_origin(client, home):
    routes = [("GET", ""), ("GET", "main.js"), ("GET", "api/refine")]
    routes += [(endpoint.method, f"api/{endpoint.name}") for endpoint in ENDPOINTS]
    assert len(routes) == len(application(None, None, "token").routes[0].routes) + 1
    port = client.host.partition(":")[2]
    for method, path in routes:
        own = client.root + path
        for wrong in (f"/{path}", f"/{'x' * 32}/{path}", f"{client.root[:-2]}/{path}", f"/%C3%A9/{path}"):
            assert client.fetch(method, wrong)[0] == 403
        for host in (f"other.example:{port}", f"localhost:{port}", "127.0.0.1", f"{client.host}.other.example"):
            assert client.fetch(method, own, Host=host)[0] == 403
        for origin in ("http://other.example", "null", "http://127.0.0.1:1", f"https://{client.host}"):
            assert client.fetch(method, own, Origin=origin)[0] == 403
    assert (client.get("desk")["reading"], home.exists()) == (None, False)
    # With no line and no body, and then with the example, each is answered or refused in words.
    for method, path in routes * 2:
        status, _, headers = client.fetch(method, client.root + path, Origin=f"http://{client.host}")
        assert status in (200, 400), path
        assert headers["Content-Security-Policy"].startswith("default-src 'self';")
        client.post("stop")
        client.settled()


def test_no_upload_or_address_leads_to_a_file(client, tmp_path):
    for path in ("../editor.py", "%2e%2e/editor.py", "api/download/../../../editor.py", "api/download/csv"):
        assert client.fetch("GET", client.root + path)[0] == 404
    desk = client.upload(str(tmp_path / "pumps.csv"), PUMPS)
    assert (desk["reading"]["name"], list(tmp_path.iterdir())) == ("pumps.csv", [])
    with pytest.raises(Refused, match="option: input should be"):
        client.post("option", option="arcs", value=str(BICYCLES))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("empty.csv", " ", "empty.csv: the file is empty"),
        ("pumps.csv", PUMPS.replace("50 70", "75"), "pumps.csv: row 9, column E ('Predecessors'): unknown task '75'"),
        ("line.yaml", "tasks:\n  - {id: a, time: -1}", "line.yaml: line 2: "),
        ("photo.png", b"\x89PNG\r\n\x1a\n" + bytes(40), "photo.png: "),
        ("big.csv", limits.MAX_FILE_BYTES + 2**20, "big.csv: the file is larger than the limit of 32 MB"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_bad_upload_gets_its_message_and_the_open_line_stays(client, name, content, message):
    board = client.upload("pumps.csv", PUMPS)["board"]
    desk = client.upload(name, b"a" * content if isinstance(content, int) else content)
    assert message in desk["reading"]["error"]["text"]
    assert desk["board"] == board
    assert client.post("forget")["reading"]["error"] is None


def test_the_command_serves_on_loopback_and_a_search_ends_with_it(tmp_path):
    line = tmp_path / "line.yaml"
    line.write_bytes(LARGE.read_bytes())
    words = [*COMMAND, "open", line, "--no-browser", "--max-machines", "3"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            client = Client(process.stdout.readline().strip())
            client.post("stop")
            assert len(client.settled()["board"]["stations"]) == 10
            assert b"max_machines: 3" in client.fetch("GET", f"{client.root}api/download/yaml")[1]
            listening = [each for each in psutil.Process(process.pid).net_connections() if each.status == "LISTEN"]
            assert [f"{each.laddr.ip}:{each.laddr.port}" for each in listening] == [client.host]
            assert client.host.startswith("127.0.0.1:")
            assert client.post("optimise", seconds=3600, moves=None)["search"]
            process.send_signal(signal.SIGINT)
            printed, told = process.communicate(timeout=120)
        finally:
            process.kill()
    assert (process.returncode, printed, told.count("\n")) == (0, "", 1)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [LARGE.read_bytes()]


def test_the_command_refuses_at_once_what_the_page_cannot_settle(tmp_path):
    (tmp_path / "line.yaml").write_text("tasks:\n  - {id: a, time: -1}")
    assert f"{tmp_path / 'line.yaml'}: line 2" in run("open", tmp_path / "line.yaml", code=2).stderr
    assert "none.csv" in run("open", tmp_path / "none.csv", code=2).stderr
    assert "need its FILE" in run("open", "--stations", 3, code=2).stderr
    assert "--port must be a whole number from 0" in run("open", "--port", 70_000, code=2).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "address already in use" in run("open", "--port", taken.getsockname()[1], code=2).stderr


def test_an_upload_that_is_cut_off_is_no_error(client):
    host, port = client.host.split(":")
    with socket.create_connection((host, int(port))) as connection:
        head = (
            f"POST {client.root}api/upload?name=a.csv HTTP/1.1\r\nHost: {client.host}\r\nContent-Length: 9999\r\n\r\n"
        )
        connection.sendall(f"{head}{PUMPS}".encode())
        connection.shutdown(socket.SHUT_WR)
        connection.recv(1)
    assert client.get("desk")["reading"] is None
