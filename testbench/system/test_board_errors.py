"""What users are told when the thing on the port is not the board that they meant."""

import fcntl
import termios
from concurrent.futures import ThreadPoolExecutor

import pytest
from serial_line import Device, frame, header, unframe

ICEBREAKER = {
    0x2000100: 24 << 8,
    0x2000000: 0x504C0001,
    0x2000004: 511 | 5 << 16 | 10 << 20 | 1 << 28,
}

RELEASED_ULX3S = ICEBREAKER | {
    0x2000100: 50 << 8 | 1,
    0x2000004: 511 | 5 << 16 | 11 << 20 | 1 << 28,
}


def board(registers, version=1, requests=None):
    """Answers single reads from `registers`. It is reset after that many requests."""
    seen = []

    def answer(line):
        first, *operations = unframe(line)
        sequence = first >> 16 & 0xFF
        seen.append(sequence)
        if requests is not None and len(set(seen)) > requests:
            return frame(header("A", sequence, verdict=2))
        words = [registers.get(4 * (operation & 0xFFFFFF), 0) for operation in operations]
        return frame(header("A", sequence, version), *words)

    return answer


def complaint(platter, answer, *args):
    with Device(answer) as port:
        message = platter.error(*(args or ("board", "info")), "--port", port)
    assert port in message
    return message


def test_devices_that_never_answer_are_told_apart(platter):
    answers = [lambda line: b"", lambda line: line, lambda line: b"login: "]
    with ThreadPoolExecutor() as pool:  # each takes the whole timeout
        silent, echo, console = pool.map(lambda answer: complaint(platter, answer), answers)
    assert "has not answered" in silent
    assert "none of Platter's answers" in echo
    assert "none of Platter's answers" in console


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (lambda line: None, "lost the board"),
        (board(ICEBREAKER, version=2), "version 2 of the protocol"),
        (board(ICEBREAKER, requests=1), "was reset"),
        (board(ICEBREAKER | {0x2000000: 0x504C0002}), "core 0x504c0002"),
        (board(ICEBREAKER | {0x2000100: 24 << 8 | 7}), "does not know board"),
    ],
)
def test_a_wrong_board_is_named(platter, answer, expected):
    assert expected in complaint(platter, answer)


def test_another_geometry_is_answered_with_the_settings_to_use(platter):
    message = complaint(platter, board(ICEBREAKER), "latency", "--engine", "board")
    assert "-s cache.hash_bits=10" in message


def test_a_board_keeps_its_own_chain_limit_unless_one_is_asked_for(platter):
    args = ("latency", "--engine", "board", "-s", "cache.hash_bits=10")
    with Device(board(ICEBREAKER, requests=8)) as port:
        assert "was reset" in platter.error(*args, "--port", port)  # so it got past the settings
    message = complaint(platter, board(ICEBREAKER), *args, "-s", "cache.chain_limit=10")
    assert "-s cache.chain_limit=0" in message


def test_a_board_without_a_cpu_points_to_the_engine(platter):
    assert "--engine board" in complaint(platter, board(ICEBREAKER), "board", "start")


@pytest.mark.parametrize(
    ("args", "expected"),
    [
        (["read", "-", "1", "out"], "LBA is '-'"),
        (["read", "0", "1e3", "out"], "SECTORS is '1e3'"),
        (["read", "45056", "1", "out"], "sectors 0 to 45055"),
        (["read", "1", str(2**64 - 1), "out"], "sectors 0 to 45055"),
        (["write", "0", "/nonexistent"], "No such file"),
        (["write", "0", "odd"], "not whole sectors"),
        (["run", "synthetic:random", "--queue-depth", "33"], "queue-depth"),
        (["read", "0"], "read LBA SECTORS FILE"),
        (["start", "--medium", "tape"], "card"),
        (["test", "--memory", "0"], "memory"),
        (["format"], "unknown action"),
    ],
)
def test_bad_operands(platter, tmp_path, args, expected):
    (tmp_path / "odd").write_bytes(bytes(513))
    with Device(board(RELEASED_ULX3S)) as port:
        assert expected in platter.error("board", *args, "--port", port, cwd=tmp_path)


@pytest.mark.parametrize("args", [("start",), ("start", "--medium", "card"), ("test",)])
def test_a_released_bitstream_is_named_as_the_side_to_update(platter, args):
    assert "this bitstream is older" in complaint(platter, board(RELEASED_ULX3S), "board", *args)


def test_a_released_bitstream_is_still_known(platter):
    with Device(board(RELEASED_ULX3S)) as port:
        result = platter.json("board", "info", "--port", port)
    assert (result["board"], result["stored_bytes"]) == ("ulx3s", 22 << 20)


def test_a_bitstream_for_a_slower_line_is_found(platter):
    def only_at_1_megabaud(line):
        return answer(line) if termios.tcgetattr(device.far)[5] == termios.B1000000 else b""

    answer, device = board(ICEBREAKER), Device(only_at_1_megabaud)
    with device as port:
        assert platter.json("board", "info", "--port", port)["board"] == "icebreaker"


def test_bad_ports(platter, tmp_path):
    file = tmp_path / "file"
    assert "needs --port" in platter.error("board", "info")
    assert "No such file" in platter.error("board", "info", "--port", file)
    file.write_text("mine")
    assert "not a serial port" in platter.error("board", "info", "--port", file)
    assert file.read_text() == "mine"


def test_a_port_in_use_is_left_alone(platter):
    with Device(board(ICEBREAKER)) as port:
        assert platter.json("board", "info", "--port", port)["board"] == "icebreaker"
        with open(port, "rb") as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            assert "another program" in platter.error("board", "info", "--port", port)


@pytest.mark.parametrize(
    ("args", "expected"),
    [
        ([], "name an IMAGE, or a board with --port"),
        (["--engine", "board", "--port", "PORT"], "--engine is for an IMAGE"),
        (["--port", "PORT", "--realtime"], "--realtime is for an IMAGE"),
        (["disk.img", "--medium", "card"], "--medium is for a board's own drive"),
        (["disk.img", "--port", "PORT"], "go together"),
        (["--port", "PORT"], "has no CPU"),
    ],
)
def test_serve_takes_an_image_or_a_board_with_a_cpu(platter, tmp_path, args, expected):
    with Device(board(ICEBREAKER)) as port:
        words = [port if word == "PORT" else word for word in args]
        assert expected in platter.error("serve", *words, cwd=tmp_path)
    assert not list(tmp_path.iterdir())
