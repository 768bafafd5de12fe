"""What `make wheel` left in target/dist is fit to publish. .ci/python runs this."""

import email
import json
import re
import runpy
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "bindings" / "python"
LICENCES = {path.name: path.read_bytes() for path in ROOT.glob("LICENSE-*")}
platform_tag = runpy.run_path(str(PACKAGE / "hatch_build.py"))["platform_tag"]


@pytest.fixture
def wheel():
    [path] = (ROOT / "target" / "dist").glob("dhc_ecs-*.whl")
    return path


@pytest.fixture
def source_archive():
    [path] = (ROOT / "target" / "dist").glob("dhc_ecs-*.tar.gz")
    return path


@pytest.fixture
def dist_info(wheel):
    [folder] = (path for path in zipfile.Path(wheel).iterdir() if path.suffix == ".dist-info")
    return folder


def run_module(*arguments):
    return subprocess.check_output([sys.executable, "-m", *arguments], encoding="utf-8")


def test_auditwheel_confirms_the_oldest_glibc_that_rust_supports(wheel):
    tag = wheel.stem.rpartition("-")[2]
    assert tag.startswith("manylinux_2_17_")
    assert json.loads(run_module("auditwheel", "show", "--json", wheel))["overall_tag"] == tag


def test_the_licences_are_where_pep_639_puts_them(dist_info, source_archive):
    metadata = email.message_from_bytes((dist_info / "METADATA").read_bytes())
    assert metadata["License-Expression"] == "MIT OR Apache-2.0"
    assert sorted(metadata.get_all("License-File")) == sorted(LICENCES)
    assert {path.name: path.read_bytes() for path in (dist_info / "licenses").iterdir()} == LICENCES
    with tarfile.open(source_archive) as archive:
        assert set(LICENCES) <= {name.partition("/")[2] for name in archive.getnames()}


def test_the_readme_renders_and_its_example_runs(wheel, source_archive, dist_info):
    run_module("twine", "check", "--strict", wheel, source_archive)
    [example] = re.findall(r"```python\n(.*?)```", (dist_info / "METADATA").read_text(), re.DOTALL)
    names = {}
    exec(example, names)
    assert names["model"].n_clusters_ == 2


@pytest.mark.parametrize(
    ("target", "deployment_target", "expected"),
    [
        ("aarch64-apple-darwin", "10.9", "macosx_11_0_arm64"),
        ("aarch64-apple-darwin", "14.0", "macosx_14_0_arm64"),
        ("x86_64-apple-darwin", "10.15", "macosx_10_15_x86_64"),
        ("x86_64-pc-windows-msvc", "", "win_amd64"),
        ("i686-pc-windows-gnu", "", "win32"),
    ],
)
def test_the_tag_names_the_one_architecture_built(monkeypatch, target, deployment_target, expected):
    monkeypatch.setenv("_PYTHON_HOST_PLATFORM", "macosx-10.9-universal2")
    monkeypatch.setenv("MACOSX_DEPLOYMENT_TARGET", deployment_target)
    assert platform_tag(target, Path()) == expected


@pytest.mark.parametrize(
    ("libc", "call", "flags", "expected"),
    [
        ("gnu", "getpid", [], "manylinux_2_17_aarch64"),
        ("gnu", "pthread_create", [], "manylinux_2_34_aarch64"),
        ("gnu", "getpid", ["-Wl,--no-as-needed", "-lgomp"], "linux_aarch64"),
        ("musl", "getpid", ["-nostdlib"], "musllinux_1_2_aarch64"),
        ("musl", "getpid", ["-nostdlib", "-Wl,--no-as-needed", "-lgcc_s"], "linux_aarch64"),
    ],
)
def test_a_linux_tag_follows_what_the_library_needs(tmp_path, libc, call, flags, expected):
    library = tmp_path / "library.so"
    subprocess.run(
        ["aarch64-linux-gnu-gcc", "-shared", "-fPIC", "-w", "-o", library, "-xc", "-", *flags],
        input=f"int {call}(); int use(void) {{ return {call}(); }}".encode(),
        check=True,
    )
    assert platform_tag(f"aarch64-unknown-linux-{libc}", library) == expected
