"""A file that is cut, altered, oversized or newer is refused, with a message that says which."""

import hashlib
import io
import json
import pickle
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest

import bdcea
from bdcea import InputError, limits
from tests.saved.cases import everything

EFFECT = "outcomes/effect.npy"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    result = everything().set_strategies(["Surgery", "Drug"])
    return result.save(tmp_path_factory.mktemp("saved") / "original.bdcea").read_bytes()


@pytest.fixture
def members(original):
    with zipfile.ZipFile(io.BytesIO(original)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture
def load(tmp_path):
    def load(content):
        (tmp_path / "appraisal.bdcea").write_bytes(content)
        return bdcea.load(tmp_path / "appraisal.bdcea")

    return load


def zipped(members, method=zipfile.ZIP_STORED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def with_entries(members, name, **entries):
    return members | {name: json.dumps(json.loads(members[name]) | entries).encode()}


def vouched(members):
    """The archive with checksums that fit, as another program that writes the format has them."""
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in members.items()}
    del digests["manifest.json"]
    return zipped(with_entries(members, "manifest.json", sha256=digests))


def npy(values):
    stream = io.BytesIO()
    np.save(stream, values)
    return stream.getvalue()


def test_a_cut_file(original, load):
    for length in [0, 1, 3, 4, *range(30, len(original), 211), len(original) - 1]:
        with pytest.raises(InputError, match=r"appraisal\.bdcea: is cut short"):
            load(original[:length])


def test_a_changed_byte_is_refused_or_changes_nothing(original, load, tmp_path):
    refused = 0
    for position in range(0, len(original), 53):
        damaged = bytearray(original)
        damaged[position] ^= 1 << position % 8
        try:
            result = load(damaged)
        except InputError as error:
            assert "damaged" in str(error) or "too large" in str(error)
            refused += 1
        else:  # Such as the date of a member.
            assert result.save(tmp_path / "again.bdcea").read_bytes() == original
    assert refused > 0.8 * len(original) / 53


def test_an_edit_that_was_zipped_again(members, load):
    edits = {
        "'analysis.json' does not match": with_entries(members, "analysis.json", wtp=1),
        "effect.npy' does not match": members | {EFFECT: members["outcomes/cost.npy"]},
        "saved without 'notes.txt'": members | {"notes.txt": b"x"},
        "lacks 'outcomes/effect.npy'": {n: c for n, c in members.items() if n != EFFECT},
        "manifest.json is missing": {n: c for n, c in members.items() if n != "manifest.json"},
        "manifest.json is not JSON": members | {"manifest.json": b"[" * 100_000},
        "no checksums": with_entries(members, "manifest.json", sha256=None),
        "no valid format_version": with_entries(members, "manifest.json", format_version="1"),
    }
    for message, edited in edits.items():
        with pytest.raises(InputError, match=f"has been altered.*{message}"):
            load(zipped(edited))


def test_it_may_be_zipped_again_unchanged(members, load):
    assert load(zipped({"outcomes/": b""} | members, zipfile.ZIP_DEFLATED)).wtp == 30_000


def test_a_newer_file(members, load):
    newer = with_entries(members, "manifest.json", format_version=2, written_by="bdcea 9", sha256=0)
    with pytest.raises(InputError, match=r"newer bdcea \('bdcea 9'\), with format_version 2"):
        load(zipped(newer))
    with pytest.raises(InputError, match=r"'discount' in analysis\.json.*newer bdcea"):
        load(vouched(with_entries(members, "analysis.json", discount=0.035)))


def test_other_files(load, tmp_path):
    with pytest.raises(InputError, match=r"not a saved result.*dcea\(\)"):
        load(b"effect,cost\n1,2\n")
    with pytest.raises(InputError, match="not a saved result"):
        load(zipped({"xl/workbook.xml": b""}))
    with pytest.raises(InputError, match=r"pickle\.load"):
        load(pickle.dumps(1))
    with pytest.raises(InputError, match=r"Did you mean 'appraisal\.bdcea'"):
        bdcea.load(tmp_path / "apraisal.bdcea")
    for path in (tmp_path, None, "a\0b", "x" * 5_000):
        with pytest.raises(InputError):
            bdcea.load(path)


def refused_in_little_memory(load, content, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            load(content)
        assert tracemalloc.get_traced_memory()[1] < 3e6
    finally:
        tracemalloc.stop()


def test_a_zip_bomb(members, load):
    swollen = members | {EFFECT: bytes(20_000_000)}
    bomb = zipped(swollen, zipfile.ZIP_DEFLATED)
    refused_in_little_memory(load, bomb, "too large: its unpacked size")
    true_size = struct.pack("<I", 20_000_000)
    refused_in_little_memory(load, bomb.replace(true_size, struct.pack("<I", 900)), "altered")
    refused_in_little_memory(load, zipped(members, zipfile.ZIP_BZIP2), "compressed otherwise")


def test_what_is_too_large_to_load_is_not_saved(original, load, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 5_000)
    with pytest.raises(InputError, match="too large"):
        load(original)
    with pytest.raises(InputError, match="too large"):
        everything().save(tmp_path / "large.bdcea")
    assert not (tmp_path / "large.bdcea").exists()


def test_what_would_be_refused_on_loading_is_not_saved(tmp_path, monkeypatch):
    result = bdcea.dcea(1, 1, strategies=["A", "B" * 50])
    monkeypatch.setattr(limits, "NAME_LENGTH", 40)
    with pytest.raises(InputError, match=r"could not be loaded again.*50 characters"):
        result.save(tmp_path / "long.bdcea")
    assert not list(tmp_path.iterdir())


def header(shape, descr="<f8"):
    text = f"{{'descr': {descr!r}, 'fortran_order': False, 'shape': {shape}}}\n".encode()
    return b"\x93NUMPY\x01\x00" + struct.pack("<H", len(text)) + text


ARRAYS = {
    "a huge shape": header((10**12, 10**12, 3)) + bytes(8),
    "a huge empty shape": header((10**12, 0, 3)),
    "a negative shape": header((-1, -1, 1)) + bytes(8),
    "many axes": header((1,) * 100) + bytes(8),
    "a huge header": b"\x93NUMPY\x02\x00\xff\xff\xff\xff" + bytes(50),
    "a nested header": header("(" * 4_000 + ")" * 4_000),
    "a huge item": header((1, 1, 1), "V1000000000"),
    "objects": npy(np.full((8, 2, 3), None)),
    "text": npy(np.full((8, 2, 3), "1")),
    "missing values": npy(np.full((8, 2, 3), np.nan)),
    "another shape": npy(np.ones((7, 3, 3))),
    "two axes": npy(np.ones((8, 3))),
    "nothing": b"",
}


@pytest.mark.parametrize("fault", ARRAYS)
def test_a_bad_array_behind_good_checksums(fault, members, load):
    content = vouched(members | {EFFECT: ARRAYS[fault]})
    refused_in_little_memory(load, content, "does not hold a valid analysis.*outcomes")


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else [0]:
            yield from places(value[key], (*path, key))


def with_value(document, path, value):
    if not path:
        return value
    changed = document.copy()
    changed[path[0]] = with_value(document[path[0]], path[1:], value)
    return changed


WRONG = [None, True, -1, 10**400, float("nan"), "population.csv", EFFECT, [], [[]], {}, [{}]]


@pytest.mark.filterwarnings("ignore:.*when it was saved")
def test_a_wrong_value_anywhere_gives_a_result_or_an_input_error(members, load):
    document, refused = json.loads(members["analysis.json"]), 0
    for at, path in enumerate(places(document)):
        for value in WRONG[at % 4 :: 4]:
            text = json.dumps(with_value(document, path, value)).encode()
            try:
                load(vouched(members | {"analysis.json": text}))
            except InputError as error:
                assert str(error).startswith("appraisal.bdcea: ") and "no file" not in str(error)
                refused += 1
    assert refused > 200


def test_an_answer_that_has_changed_since_saving_warns(members, load):
    headlines = {"Drug vs Surgery": {"nhb": 12.5}}
    with pytest.warns(bdcea.AnalysisWarning, match=r"the nhb of Drug vs Surgery was 12\.5, but"):
        load(vouched(with_entries(members, "analysis.json", headlines=headlines)))
