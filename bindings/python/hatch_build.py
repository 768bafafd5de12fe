"""Puts the compiled library into a wheel, and its Rust source into a source archive."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = Path(__file__).resolve().parent
# A source archive carries the crate; in a checkout it is the repository.
BUNDLED_CRATE = PACKAGE / "crate"
CRATE = BUNDLED_CRATE if BUNDLED_CRATE.is_dir() else PACKAGE.parent.parent
# Its own folder, so that it never replaces the libraries of `make lib`.
TARGET = CRATE / "target" / "python" / "cargo"


def cargo(*arguments: str) -> str:
    program = shutil.which(os.environ.get("CARGO", "cargo"))
    if program is None:
        raise RuntimeError("building dhc-ecs from source needs cargo; install Rust 1.85 or later")
    environment = {**os.environ, "CARGO_TARGET_DIR": str(TARGET)}
    return subprocess.check_output(
        [program, *arguments], cwd=CRATE, env=environment, encoding="utf-8"
    )


def compile_library() -> Path:
    output = cargo(
        *("rustc", "--release", "--lib", "--features", "capi", "--crate-type", "cdylib"),
        "--message-format=json-render-diagnostics",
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


def package_crate(version: str) -> Path:
    """Returns a copy of the crate that builds outside its workspace."""
    cargo("package", "--package", "dhc-ecs", "--no-verify", "--allow-dirty")
    folder = TARGET / "package" / f"dhc-ecs-{version}"
    shutil.rmtree(folder, ignore_errors=True)
    shutil.unpack_archive(f"{folder}.crate", folder.parent, "gztar")
    # Without it, unpacking the archive below another workspace would break the build.
    with (folder / "Cargo.toml").open("a", encoding="utf-8") as manifest:
        manifest.write("\n[workspace]\n")
    return folder


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name == "sdist":
            build_data["force_include"][str(package_crate(self.metadata.version))] = "crate"
            return
        library = compile_library()
        # Beside the source, so that an editable install finds it too.
        place = f"src/dhc_ecs/libdhc{library.suffix}"
        # Unlinked first, as overwriting a loaded library crashes the process that uses it.
        (PACKAGE / place).unlink(missing_ok=True)
        shutil.copy(library, PACKAGE / place)
        build_data["artifacts"].append(f"/{place}")
        for licence in CRATE.glob("LICENSE-*"):
            build_data["extra_metadata"][str(licence)] = licence.name
        # The library does not link to Python, so one wheel serves every version.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
