import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import PIL.Image
import pytest

import uepspec
from spec_tests.support import picture
from uepspec.cli._common import progress_bar
from uepspec.io.packets import read_packets
from uepspec.schemes.table import SCHEMES

IMAGE = picture(32, 40)
LABELS = np.digitize(np.indices(IMAGE.shape).sum(axis=0), [20, 45]) * 100
SMALL = "--packets 12 --payload 40"


@pytest.fixture(autouse=True)
def _files(command):
    uepspec.write_image("in.pgm", IMAGE)
    uepspec.write_image("mask.pgm", uepspec.Image(LABELS))


@pytest.mark.parametrize("lost", [0, 3, 6])
def test_a_picture_comes_through_loss_at_the_predicted_quality(command, lost):
    sent = command(f"protect in.pgm -o all.uep {SMALL} --loss 35% --json").json
    assert Path("all.uep").stat().st_size == sent["packets"] * (
        2 + sent["header"] + sent["payload"]
    )
    drop = f"0-{lost - 1}" if lost else ","
    assert command(f"lose all.uep -o some.uep --drop {drop} --json").json["lost"] == lost
    got = command("recover some.uep -o out.png --json").json
    assert (got["received"], got["rejected"]) == (12 - lost, 0)
    assert command("psnr in.pgm out.png --json").json["psnr"] > sent["psnr_by_lost"][lost] - 0.1


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_works_with_default_flags_on_a_tiny_colour_picture(command, scheme):
    uepspec.write_image("icon.ppm", picture(3, 5, colour=True))
    assert "expected on" in command(f"protect icon.ppm -o p.uep --scheme {scheme}").out
    assert command("recover p.uep -o out.ppm").status == 0
    assert uepspec.psnr(picture(3, 5, colour=True), uepspec.read_image("out.ppm")) > 35
    assert command("inspect p.uep --json").json["transfer"]["scheme"] == scheme


def test_too_few_packets_end_with_status_1_and_say_how_many_more(command):
    command(f"protect in.pgm -o all.uep {SMALL} --scheme elp --loss 0.1")
    command("lose all.uep -o few.uep --drop 0-10")
    run = command("recover few.uep -o out.pgm --json")
    assert (run.status, run.json["received"], Path("out.pgm").exists()) == (1, 1, False)
    assert f"{run.json['needed']} more" in run.err
    assert "no picture" in command("inspect few.uep").out


def test_a_packet_file_that_is_cut_short_gives_what_is_whole(command):
    command(f"protect in.pgm -o all.uep {SMALL}")
    Path("cut.uep").write_bytes(Path("all.uep").read_bytes()[:-5])
    assert command("recover cut.uep -o out.pgm --json").json["rejected"] == 1
    assert "cut short" in command("lose cut.uep -o less.uep --drop 2,4-5").err
    assert "2,4-5,11" in command("inspect less.uep").out


def test_lose_follows_the_model_and_its_seed(command):
    command(f"protect in.pgm -o all.uep {SMALL}")
    dropped = command("lose all.uep -o some.uep --loss gilbert:0.4,2 --seed 7 --json").json[
        "dropped"
    ]
    assert dropped == np.flatnonzero(uepspec.channel.models.Gilbert(0.4, 2).pattern(12, 7)).tolist()
    everything = read_packets("all.uep").packets
    kept = [packet for index, packet in enumerate(everything) if index not in dropped]
    assert list(read_packets("some.uep").packets) == kept


def test_someone_elses_stream_comes_back_as_a_prefix(command):
    Path("their.bin").write_bytes(bytes(range(256)) * 2)
    Path("their.csv").write_text("bytes,psnr\n0,10\n100,25\n512,40\n")
    assert command(f"protect their.bin --profile their.csv -o all.uep {SMALL}").status == 0
    command("lose all.uep -o some.uep --drop 1,2")
    assert "the stream's first" in command("recover some.uep -o got.bin").out
    got = Path("got.bin").read_bytes()
    assert len(got) > 100
    assert Path("their.bin").read_bytes().startswith(got)
    with pytest.raises(uepspec.InputError, match="someone else's stream"):
        _ = uepspec.recover(read_packets("all.uep").packets).image


@pytest.mark.parametrize("codec", ["spiht", "ezw --raw", "jpeg2000"])
def test_encode_keeps_the_budget_and_its_profile_serves_plan(command, codec):
    run = command(f"encode in.pgm -o s.bin --codec {codec} --bpp 2 --profile p.csv --json")
    assert 250 < run.json["bytes"] == Path("s.bin").stat().st_size <= 320
    assert command("decode s.bin -o half.pgm --bpp 1.25 --json").json["bytes"] == 200
    command("decode s.bin -o out.pgm")
    plan = command("plan p.csv --packets 8 --payload 40 --loss 0 --json").json
    assert plan["parity"] == sorted(plan["parity"], reverse=True)
    assert plan["expected_psnr"] == pytest.approx(
        command("psnr in.pgm out.pgm --json").json["psnr"], abs=0.1
    )
    assert "data bytes in 5 x" in command("plan p.csv --packets 5 --scheme l-ulp").out
    assert command("inspect s.bin --json").json["stream"]["codec"] == codec.split()[0]


@pytest.mark.parametrize("codec", ["spiht", "jpeg2000"])
def test_lossless_streams_give_the_very_picture(command, codec):
    command(f"encode in.pgm -o s.bin --codec {codec} --lossless")
    command("decode s.bin -o out.pgm")
    assert command("psnr in.pgm out.pgm --json").json == {"psnr": None, "mse": 0, "identical": True}


def test_one_object_is_coded_and_its_shape_may_be_left_out(command):
    command("encode in.pgm -o s.bin --mask mask.pgm --object 1 --omit-shapes --lossless")
    assert "give the mask" in command("decode s.bin -o out.pgm").err
    assert "give --mask" in command("inspect s.bin --steps").err
    command("decode s.bin -o out.pgm --mask mask.pgm")
    assert np.array_equal(uepspec.read_image("out.pgm"), np.where(LABELS == 100, IMAGE, 128))


def test_objects_get_their_own_packets(command):
    flags = "--scheme iuep --mask mask.pgm --split 4,5,3 --packets 12 --payload 60"
    assert "object: 4, 5, 3" in command(f"protect in.pgm -o all.uep {flags}").out
    command("lose all.uep -o one.uep --drop 0-3,9-11")
    assert command("recover one.uep -o out.pgm --object 1").status == 0
    assert uepspec.psnr(IMAGE, uepspec.read_image("out.pgm"), LABELS == 100) > 25


def test_inspect_lists_each_decision_at_its_bit(command):
    command("encode in.pgm -o s.bin --raw --bytes 30 --codec ezw")
    bits = np.unpackbits(np.fromfile("s.bin", np.uint8))
    facts = command("inspect s.bin --steps --json").json
    assert [step["position"] for step in facts["steps"]] == list(range(48, 240))
    assert [step["answer"] for step in facts["steps"]] == bits[48:].tolist()
    text = command("inspect s.bin --steps").out
    assert f"bit 48: {bits[48]} is the significance of coefficient (0, 0)" in text
    assert "(T)" in text


def test_a_packet_files_stream_can_be_written_and_inspected(command):
    command(f"protect in.pgm -o all.uep {SMALL} --scheme cuep --mask mask.pgm")
    assert "of object 2" in command("inspect all.uep --steps").out
    command("recover all.uep -o s.bin --stream")
    command("recover all.uep -o out.pgm")
    assert uepspec.decode(Path("s.bin").read_bytes()) == uepspec.read_image("out.pgm")


def test_simulate_sweeps_the_actual_loss_and_plots_it(command):
    run = command(f"simulate in.pgm {SMALL} --scheme elp,ulp --trials 2 --plot plot.png --json")
    predicted = [row["expected_psnr"] for row in run.json["results"] if row["scheme"] == "ulp"]
    assert len(predicted) == 9
    assert predicted == sorted(predicted, reverse=True)
    assert PIL.Image.open("plot.png").width > 300
    run = command(f"simulate in.pgm {SMALL} --actual exponential:0.1,0.3,gilbert:0.1,3 --trials 0")
    channels = [line.split()[1] for line in run.out.splitlines() if line.startswith("elp")]
    assert channels == ["exponential:0.1", "exponential:0.3", "gilbert:0.1,3"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("protect in.pgm", "-o"),
        ("protect gone.png -o out", "gone.png"),
        ("protect in.pgm -o no/such/out", "no/such/out"),
        ("protect in.pgm -o out --scheme best", "must be one of"),
        ("protect in.pgm -o out --loss nan", "nan"),
        ("protect in.pgm -o out --bpp inf", "finite"),
        ("protect in.pgm -o out --packets 0", "at least 1"),
        ("protect in.pgm -o out --packets 8193", "limit"),
        ("protect in.pgm -o out --payload 65001", "limit"),
        ("protect in.pgm -o out --ways 4", "not an option of opt-ulp"),
        ("protect in.pgm -o out --profile p.csv --bpp 1", "no pixels"),
        ("protect in.pgm -o out --profile p.csv --scheme mdc", "codes a picture itself"),
        ("protect in.pgm -o out --profile p.csv --raw", "already coded"),
        ("lose all.uep -o out --drop 12", "counted from 0"),
        ("lose all.uep -o out --drop 5-2", "rising ranges"),
        ("lose all.uep -o out --seed -1", "seed"),
        ("recover all.uep -o out --stream", "no single stream"),
        ("recover all.uep -o out.pgm --hard", "no option 'hard'"),
        ("inspect all.uep --steps", "no steps"),
        ("inspect in.pgm", "in.pgm"),
        ("recover in.pgm -o out.pgm", "no packet file"),
        ("lose p.csv -o out", "no packet file"),
        ("encode in.pgm -o out --bytes 3", "header"),
        ("encode in.pgm -o out --bytes 9 --bpp 1", "not allowed"),
        ("encode in.pgm -o out --mask mask.pgm", "say which object"),
        ("encode in.pgm -o out --object 1", "needs a mask"),
        ("encode in.pgm -o out --codec jpeg2000 --raw", "not with jpeg2000"),
        ("encode in.pgm -o out --codec jpeg2000 --lossless --profile q", "no profile"),
        ("decode in.pgm -o out.pgm", "not a uepspec stream"),
        ("decode in.pgm -o out.pgm --bytes 0", "--bytes"),
        ("plan p.csv --floor nan", "floor"),
        ("simulate in.pgm --trials -1", "trials"),
    ],
)
def test_bad_input_gets_status_2_and_one_line_and_harms_no_file(command, line, cause):
    Path("p.csv").write_text("bytes,mse\n0,100\n50,10\n")
    if "all.uep" in line:
        command(f"protect in.pgm -o all.uep {SMALL} --scheme eep")
    Path("out").write_text("precious")
    before = sorted(os.listdir())
    run = command(line)
    assert (run.status, run.err.count("\n"), cause in run.err) == (2, 1, True), run.err
    assert (sorted(os.listdir()), Path("out").read_text()) == (before, "precious")


@pytest.mark.parametrize(
    ("failure", "status", "words"),
    [(KeyboardInterrupt, 130, "interrupted"), (MemoryError, 2, "memory"), (OSError, 2, "go on")],
)
def test_an_interrupted_command_leaves_no_file(command, monkeypatch, failure, status, words):
    def fail(*args, **options):
        raise failure

    monkeypatch.setattr(uepspec, "protect", fail)
    run = command("protect in.pgm -o out")
    assert (run.status, words in run.err, Path("out").exists()) == (status, True, False)


def test_likely_mistakes_get_a_word_on_standard_error(command):
    assert "loses only 0 %" in command(f"protect in.pgm -o p.uep {SMALL} --loss queue:0.3").err
    Path("p.csv").write_text("bytes,mse\n0,100\n50,10\n")
    assert "only 50 count" in command(f"protect in.pgm -o p.uep {SMALL} --profile p.csv").err
    PIL.Image.fromarray(np.uint8(LABELS > 0) * 20).save("mask.jpg")
    assert "JPEG blurs" in command("encode in.pgm -o s.bin --mask mask.jpg --object 0").err


def test_a_packet_file_cut_within_its_first_packet_has_too_few(command):
    command(f"protect in.pgm -o all.uep {SMALL}")
    Path("cut.uep").write_bytes(Path("all.uep").read_bytes()[:20])
    assert command("recover cut.uep -o out.pgm").status == 1


def test_what_a_reader_drops_is_said(command):
    PIL.Image.new("LA", (4, 4), (9, 99)).save("alpha.png")
    assert "alpha.png" in command("encode alpha.png -o s.bin").err


@pytest.mark.parametrize("bar", ["tqdm", "plain"])
def test_progress_goes_to_a_terminal_only(command, monkeypatch, bar):
    assert command("encode in.pgm -o s.bin --profile p.csv --bytes 60").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr("uepspec.cli._common._PATIENCE", 0)
    if bar == "plain":
        monkeypatch.setitem(sys.modules, "tqdm", None)
    assert "%" in command("encode in.pgm -o s.bin --profile p.csv --bytes 60").err


def test_the_bar_shows_a_stage_that_counts_less_than_the_one_before(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr("uepspec.cli._common._PATIENCE", 0)
    with progress_bar() as progress:
        for stage, done in (("first", 900), ("second", 3)):
            time.sleep(0.11)  # tqdm draws ten times a second
            progress(stage, done, 1000)
    assert "second" in capsys.readouterr().err


def test_a_closed_pipe_gives_no_traceback(command):
    command("encode in.pgm -o s.bin --lossless")
    line = f"{sys.executable} -m uepspec inspect s.bin --steps | head -n 1"
    run = subprocess.run(line, shell=True, capture_output=True, text=True, timeout=60)
    assert (run.stdout, run.stderr) == ("stream\n", "")


def test_help_is_given_for_a_command(command):
    run = command("protect --help")
    assert (run.status, "--undecodable" in run.out) == (0, True)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
@pytest.mark.parametrize(
    ("content", "line"),
    [
        (b"P5 8193 8192 255\n", "protect big -o out"),
        (bytes.fromhex("fe10a0007fff80007fff80"), "decode big -o out.pgm"),
        (b"P2 65 1 64\n" + " ".join(map(str, range(65))).encode(), "encode big -o out --mask big"),
        (b"bytes,mse\n0,9\n", "plan big --packets 100000000000 --payload 65000"),
        (b"bytes,mse\n0,9\n", "plan big --packets 8192 --payload 100000000000"),
    ],
)
def test_a_limit_is_refused_before_memory_is_asked_for(content, line):
    """GEN-5."""
    Path("big").write_bytes(content)
    capped = f"ulimit -v 600000; OPENBLAS_NUM_THREADS=1 {sys.executable} -m uepspec {line}"
    run = subprocess.run(capped, shell=True, capture_output=True, text=True, timeout=60)
    assert (run.returncode, "limit" in run.stderr) == (2, True), run.stderr
