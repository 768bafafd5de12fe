"""Puts the compiled library into a wheel, and its Rust source into a source archive.

CARGO_BUILD_TARGET chooses another platform. On Linux, DHC_GLIBC=2.17 links through Zig:
for that glibc, or on musl without the system's libgcc.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from elftools.elf.dynamic import DynamicSection
from elftools.elf.elffile import ELFFile
from elftools.elf.gnuversions import GNUVerNeedSection
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = Path(__file__).resolve().parent
# A source archive carries the crate; in a checkout it is the repository.
BUNDLED_CRATE = PACKAGE / "crate"
CRATE = BUNDLED_CRATE if BUNDLED_CRATE.is_dir() else PACKAGE.parent.parent
# Its own folder, so that it never replaces the libraries of `make lib`.
TARGET = CRATE / "target" / "python" / "cargo"
CHOSEN_GLIBC = os.environ.get("DHC_GLIBC")

# Rust's names for processors, and the wheel's.
MACOS_MACHINES = {"aarch64": "arm64", "x86_64": "x86_64"}
WINDOWS_TAGS = {"x86_64": "win_amd64", "i686": "win32", "aarch64": "win_arm64"}
LINUX_MACHINES = {
    "arm": "armv6l",
    "armv7": "armv7l",
    "powerpc64": "ppc64",
    "powerpc64le": "ppc64le",
    "riscv64gc": "riscv64",
}
# A manylinux wheel may need glibc's libraries and libgcc from the system.
SYSTEM_LIBRARY = re.compile(r"(lib(c|m|dl|rt|util|pthread|gcc_s)|ld-linux.*|ld64)\.so\.\d+")
# Rust supports no glibc before 2.17.
FIRST_GLIBC = 17
# A musllinux wheel may need musl alone. Rust's targets are for musl 1.2.
MUSL_LIBRARY = re.compile(r"libc\.so|libc\.musl-.*\.so\.1")


def run(tool: str, *arguments: str, **settings: str) -> str:
    # Build requirements are installed beside this Python, which need not be on the PATH.
    path = os.pathsep.join([*os.get_exec_path(), sysconfig.get_path("scripts")])
    program = shutil.which(os.environ.get(tool.upper(), tool), path=path)
    if program is None:
        remedy = "pip install it" if tool == "cargo-zigbuild" else "install Rust 1.85 or later"
        raise RuntimeError(f"building dhc-ecs from source needs {tool}; {remedy}")
    environment = {
        **os.environ,
        "CARGO_TARGET_DIR": str(TARGET),
        "CARGO_ZIGBUILD_PYTHON_PATH": sys.executable,
        **settings,
    }
    return subprocess.check_output(
        [program, *arguments], cwd=CRATE, env=environment, encoding="utf-8"
    )


def rust_target() -> str:
    about = run("rustc", "-vV")
    return os.environ.get("CARGO_BUILD_TARGET") or about.partition("host: ")[2].split()[0]


def compile_library(target: str) -> Path:
    tool, settings = "cargo", {}
    if "-linux-musl" in target:
        tool = "cargo-zigbuild" if CHOSEN_GLIBC else tool
        # Rust links musl statically unless told not to, and then makes no shared library.
        settings["RUSTFLAGS"] = f"{os.environ.get('RUSTFLAGS', '')} -Ctarget-feature=-crt-static"
    elif CHOSEN_GLIBC and "-linux-gnu" in target:
        # Zig brings the symbol versions of every glibc, so the machine's own does not matter.
        tool, target = "cargo-zigbuild", f"{target}.{CHOSEN_GLIBC}"
    output = run(
        tool,
        *("rustc", "--release", "--lib", "--features", "capi", "--crate-type", "cdylib"),
        *("--target", target, "--message-format=json-render-diagnostics"),
        **settings,
    )
    messages = [json.loads(line) for line in output.splitlines()]
    [library] = [
        Path(name)
        for message in messages
        if "cdylib" in message.get("target", {}).get("crate_types", [])
        for name in message.get("filenames", [])
        if name.endswith((".so", ".dylib", ".dll"))
    ]
    return library


def read_needs(library: Path) -> tuple[list[str], list[str]]:
    """Returns the shared libraries and the symbol versions that it needs."""
    libraries: list[str] = []
    versions: list[str] = []
    with library.open("rb") as file:
        for section in ELFFile(file).iter_sections():
            if isinstance(section, DynamicSection):
                tags = section.iter_tags("DT_NEEDED")
                libraries += [tag.needed for tag in tags]  # type: ignore[attr-defined]
            elif isinstance(section, GNUVerNeedSection):
                versions += [need.name for _, needs in section.iter_versions() for need in needs]
    return libraries, versions


def needed_glibc(libraries: list[str], versions: list[str]) -> int | None:
    """Returns N if these are of glibc 2.N, with nothing that manylinux lacks."""
    minors = [re.match(r"GLIBC_2\.(\d+)", name) for name in versions if name.startswith("GLIBC_")]
    if not minors or not all(minors) or not all(map(SYSTEM_LIBRARY.fullmatch, libraries)):
        return None
    return max(FIRST_GLIBC, *(int(minor[1]) for minor in minors if minor))


def platform_tag(target: str, library: Path) -> str:
    """Describes the library and not this Python, which on macOS can have two architectures."""
    processor = target.partition("-")[0]
    if "-apple-" in target:
        setting = run("rustc", "--print", "deployment-target", "--target", target)
        major, minor, *_ = map(int, setting.partition("=")[2].split("."))
        # Since macOS 11, pip matches only tags whose second number is 0.
        return f"macosx_{major}_{minor if major == 10 else 0}_{MACOS_MACHINES[processor]}"
    if "-windows-" in target:
        return WINDOWS_TAGS[processor]
    if "-linux-" not in target:
        return re.sub(r"[-.]", "_", sysconfig.get_platform())
    machine = LINUX_MACHINES.get(processor, processor)
    libraries, versions = read_needs(library)
    # Neither manylinux nor musllinux has ARMv6.
    if machine == "armv6l":
        return f"linux_{machine}"
    if "-musl" in target and all(map(MUSL_LIBRARY.fullmatch, libraries)):
        return f"musllinux_1_2_{machine}"
    glibc = needed_glibc(libraries, versions)
    return f"linux_{machine}" if glibc is None else f"manylinux_2_{glibc}_{machine}"


def package_crate(version: str) -> Path:
    """Returns a copy of the crate that builds outside its workspace."""
    run("cargo", "package", "--package", "dhc-ecs", "--no-verify", "--allow-dirty")
    folder = TARGET / "package" / f"dhc-ecs-{version}"
    shutil.rmtree(folder, ignore_errors=True)
    shutil.unpack_archive(f"{folder}.crate", folder.parent, "gztar")
    # Without it, unpacking the archive below another workspace would break the build.
    with (folder / "Cargo.toml").open("a", encoding="utf-8") as manifest:
        manifest.write("\n[workspace]\n")
    return folder


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def dependencies(self) -> list[str]:
        return ["cargo-zigbuild>=0.20"] if CHOSEN_GLIBC and self.target_name == "wheel" else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name == "sdist":
            build_data["force_include"][str(package_crate(self.metadata.version))] = "crate"
            return
        target = rust_target()
        library = compile_library(target)
        # Beside the source, so that an editable install finds it too.
        place = f"src/dhc_ecs/libdhc{library.suffix}"
        # Unlinked first, as overwriting a loaded library crashes the process that uses it.
        (PACKAGE / place).unlink(missing_ok=True)
        shutil.copy(library, PACKAGE / place)
        build_data["artifacts"].append(f"/{place}")
        # The library does not link to Python, so one wheel serves every version.
        build_data.update(pure_python=False, tag=f"py3-none-{platform_tag(target, library)}")
