"""Whatever a file holds, nothing but an input error comes out, up to the moment when the search would begin."""

import io
import os
import random
import re
import zipfile
from collections import Counter

import pytest

import salsa
from salsa.api import prepare
from salsa.search.run import Settings
from tests.support.samples import TABLE_FORMATS, TEXT_FORMATS, read_sample, write_sample
from tests.support.tiny import tiny

pytestmark = pytest.mark.slow

ROUNDS = int(os.environ.get("SALSA_FUZZ_ROUNDS", "300"))
WORDS = [
    *b"0 1 -1 2 007 0.5 1e9 1e309 -0 nan inf 99999999999999999999 1,5 1.234".split(),
    *b"* % | , ; : ( ) = # ' c p x[] .. < > /".split(),
    *(b"", b" ", b"\n", b"\t", b'"', b"\0", b"\xff", b"\x1c", b"\x85", b"9" * 5000, b"0001-01-01 00:00+14:00"),
    *(
        word.encode()
        for word in ("9999-12-31 23:59", "24:00", "\u0663", "\xb2", "\u2028", "\ufeff", "\xa0", "\U0001f600")
    ),
]


def damaged(content, rng):
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        pattern = rng.choice([rb"[\w.]+|.|\n", rb"[^,\n]+|.|\n", rb"[^ \n]+|.|\n", rb".*\n|.+", rb".|\n"])
        parts = re.findall(pattern, content) or [b""]
        here, there = rng.randrange(len(parts)), rng.randrange(len(parts))
        parts[here] = rng.choice([rng.choice(WORDS), rng.choice(WORDS), parts[there], parts[here] + parts[there], b""])
        content = b"".join(parts[: here + 1] if rng.random() < 0.03 else parts)
    return content


def damaged_workbook(content, rng):
    if rng.random() < 0.2:
        return damaged(content, rng)
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as sound, zipfile.ZipFile(out, "w") as unsound:
        victim = rng.choice([name for name in sound.namelist() if re.search("sheet|Strings|book|styles", name)])
        for name in sound.namelist():
            unsound.writestr(name, damaged(sound.read(name), rng) if name == victim else sound.read(name))
    return out.getvalue()


def fuzz(files, use, damage=damaged, rounds=ROUNDS):
    rng, outcomes = random.Random(rounds), Counter()
    for _ in range(rounds):
        file = rng.choice(files)
        sound = file.read_bytes()
        file.write_bytes(damage(sound, rng))
        try:
            use()
            outcomes["read"] += 1
        except (salsa.InputError, salsa.InvalidSolution):
            outcomes["refused"] += 1
        except Exception as error:
            error.add_note(f"{file.name} held {file.read_bytes()[:3000]!r}")
            raise
        file.write_bytes(sound)
    assert outcomes["read"] and outcomes["refused"]


def wire(kind, path):
    read = read_sample(kind, path)
    if kind == "term":
        assert salsa.parse(str(read)) == read
        prepare(path, tiny("satellite"), Settings())
    else:
        prepare("auto", read, Settings())


@pytest.mark.parametrize("kind", [*TEXT_FORMATS, *TABLE_FORMATS])
def test_an_instance_or_a_term(kind, tmp_path):
    path = write_sample(kind, tmp_path / "sample")
    fuzz(sorted(path.iterdir()) if path.is_dir() else [path], lambda: wire(kind, path))


@pytest.mark.parametrize("kind", TABLE_FORMATS)
def test_a_workbook(kind, tmp_path):
    path = write_sample(kind, tmp_path / "sample.xlsx")
    fuzz([path], lambda: wire(kind, path), damaged_workbook, ROUNDS // 6)


@pytest.mark.parametrize(
    "kind", ["satellite", "chains", "sat", "csp", "roundrobin", "plain tsp", "vrplib", *TABLE_FORMATS]
)
def test_a_solution(kind, tmp_path):
    runs = (prepare("FIRST(DFS())", tiny(kind, seed), Settings()) for seed in range(20))
    instance, plan = next((run.instance, plan) for run in runs if (plan := run.search().solution) is not None)
    salsa.write_solution(tmp_path / "plan", instance, plan)
    fuzz([tmp_path / "plan"], lambda: salsa.check(instance, salsa.read_solution(tmp_path / "plan", instance)))
