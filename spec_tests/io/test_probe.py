import argparse
import json
import socket
import threading
from contextlib import contextmanager, suppress

import pytest

from uepspec.channel.models import parse
from uepspec.cli._traces import add_commands
from uepspec.core.errors import FileError, InputError
from uepspec.io.probe import probe


@contextmanager
def echo_service(answers=lambda number, data: [data]):
    """An echo service on loopback that sends back whatever `answers` makes of a probe."""
    done = threading.Event()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as link:
        link.bind(("127.0.0.1", 0))
        link.settimeout(0.02)

        def serve():
            while not done.is_set():
                with suppress(TimeoutError):
                    data, sender = link.recvfrom(2000)
                    for answer in answers(int.from_bytes(data[8:12]), data):
                        link.sendto(answer, sender)

        thread = threading.Thread(target=serve, daemon=True)
        thread.start()
        try:
            yield f"127.0.0.1:{link.getsockname()[1]}"
        finally:
            done.set()
            thread.join()


def test_every_echo_is_a_packet_that_arrived():
    """TRACE-14"""
    sizes, calls = set(), []
    with echo_service(lambda _, data: sizes.add(len(data)) or [data]) as address:
        trace = probe(address, count=5, spacing=1, timeout=30, progress=lambda *c: calls.append(c))
    assert (trace.sent, trace.loss_rate, trace.known_delays.size) == (5, 0, 5)
    assert (sizes, calls[-1]) == ({548}, ("probing", 5, 5))


def test_dropped_and_changed_probes_are_lost_but_late_and_repeated_ones_are_not():
    """TRACE-14"""
    seen = {}

    def answers(number, data):
        seen[number] = data
        changed = [data[:-1] + b"x", data + b"\0", b"", data[:8] + b"\xff" * 8]
        return {0: [], 1: [data, data], 2: [], 3: changed, 4: [data, seen.get(2)], 5: []}[number]

    with echo_service(answers) as address:
        trace = probe(address, count=6, spacing=1, size=16, timeout=1)
    assert trace.lost.tolist() == [True, False, False, True, False, True]


@pytest.mark.parametrize(
    "options", [{"count": 0}, {"spacing": 0}, {"size": 11}, {"timeout": float("nan")}]
)
def test_impossible_options_are_refused(options):
    """TRACE-14"""
    with echo_service() as address, pytest.raises(InputError):
        probe(address, **options)


def test_a_host_must_be_named_and_known(monkeypatch):
    """TRACE-14"""

    def unknown(*_, **__):
        raise socket.gaierror(-2, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    with pytest.raises(InputError, match="HOST"):
        probe("7")
    with pytest.raises(FileError, match="not known"):
        probe("nowhere.invalid:7")


def run(*words):
    parser = argparse.ArgumentParser()
    add_commands(parser.add_subparsers())
    args = parser.parse_args([str(word) for word in words])
    return args.run(args)


def test_the_commands_record_a_trace_and_describe_it(tmp_path, capsys):
    """TRACE-2, TRACE-3, TRACE-14"""
    path, quick = tmp_path / "path.csv", ("--spacing", 1, "--count", 8, "--timeout", 1)
    with echo_service(lambda number, data: [data] * (number not in (2, 3, 7))) as address:
        assert run("probe", address, "-o", path, *quick) == 0
    assert "8 packets sent, 3 lost" in capsys.readouterr().out
    assert run("trace", path, "--json") == 0
    figures = json.loads(capsys.readouterr().out)
    assert (figures["sent"], figures["lost"], figures["loss_rate"]) == (8, 3, 0.375)
    assert (figures["bursts"], figures["interleaving_factor"]) == ({"1": 1, "2": 1}, 3)
    assert figures["gilbert"]["model"] == "gilbert:0.375,1.5"


def test_a_probe_that_nobody_answers_says_no(tmp_path, capsys):
    """TRACE-14"""
    with echo_service(lambda *_: []) as address:
        assert run("probe", address, "-o", tmp_path / "a", "--count", 2, "--timeout", 0.01) == 1
    assert "no probe came back" in capsys.readouterr().err


def test_the_command_takes_the_digit_and_names_a_model_that_exists(tmp_path, capsys):
    """TRACE-4, TRACE-12"""
    (tmp_path / "bits").write_text("001")
    run("trace", tmp_path / "bits", "--lost", 0, "--json")
    assert parse(json.loads(capsys.readouterr().out)["gilbert"]["model"]).rate == 0.6667
    (tmp_path / "bits").write_text("000")
    run("trace", tmp_path / "bits")
    out, err = capsys.readouterr()
    assert "0 lost" in out
    assert "1 was read as lost" in err
