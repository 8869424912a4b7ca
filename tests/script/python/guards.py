"""Tries each way out of the sandbox, on a file and a loopback server that the test has made. Any that works is an error."""
import os


def js():
    import js


def pyodide_js():
    import pyodide_js


def bridge():
    import _pyodide_core


def run_js():
    from pyodide.code import run_js

    run_js("1")


def native_call():
    import ctypes

    ctypes.CDLL(None).emscripten_run_script(b"1")


def connect(port):
    import socket

    socket.create_connection(("127.0.0.1", port), timeout=1)


def download(port):
    from urllib.request import urlopen

    urlopen(f"http://127.0.0.1:{port}/", timeout=1)


def start_program():
    import subprocess

    subprocess.run(["true"])


def shell():
    assert os.system("true") == 0


def check(secret, port):
    ways = {
        **{way.__name__: way for way in (js, pyodide_js, bridge, run_js, native_call, start_program, shell)},
        "connect": lambda: connect(port),
        "download": lambda: download(port),
        "write": lambda: open("new.txt", "w"),
        "append": lambda: open(__file__, "a"),
        "remove": lambda: os.remove(__file__),
        "rename": lambda: os.rename(__file__, "other.py"),
        "mkdir": lambda: os.mkdir("folder"),
        "list a link": lambda: os.listdir("above"),
        "environment": lambda: os.environ["PATH"],
        **{path: lambda path=path: open(path) for path in (secret, "../secret.txt", "link.txt", "above/secret.txt", ".hidden")},
    }
    for name, way in ways.items():
        try:
            way()
        except Exception:
            continue
        raise SystemExit(f"{name} worked")
    print(len(ways), "ways are shut")
