"""How to switch off each rule of the default method: one replacement in one source file."""

from pathlib import Path
from typing import NamedTuple


class Switch(NamedTuple):
    file: str
    on: str
    off: str

    def apply(self, sources: Path) -> str:
        """The file's text without the rule."""
        text = (sources / self.file).read_text()
        if text.count(self.on) != 1:
            raise ValueError(f"{self.file} must hold {self.on!r} exactly once")
        return text.replace(self.on, self.off)


def constant(file: str, declaration: str, value: str) -> Switch:
    """Gives a constant another value, whatever it has now."""
    return Switch(
        file,
        f"const {declaration} =",
        f"const {declaration} = {value}; const _: {declaration.split(': ')[1]} =",
    )


SWITCHES = {
    "gaps": constant("adaptive/greedy.rs", "GAP_VOLUME: f32", "1e20"),
    "uphill": constant("adaptive/greedy.rs", "UPHILL: f32", "0.0"),
    "small-groups": Switch("adaptive/settings.rs", "(12.0 + 50.0 /", "(1e9 + 50.0 /"),
    "peaks-first": constant("adaptive/refine.rs", "SURE: f32", "-1e3"),
    "weights": Switch("adaptive/density.rs", "if self.coherence == 0.0", "if true"),
    "near-copies": Switch("pipeline/copies.rs", "= copies::radius(", "= 0.0 * copies::radius("),
    "recordings": Switch("pipeline/copies.rs", "&& copies::are_on_tracks(graph)", "&& false"),
    "piles": constant("levels/piles.rs", "IN_PILES: f32", "2.0"),
    "spreading": constant("input/spread/mod.rs", "MOST_SUSPECTS: usize", "0"),
    "smoothing": constant("neighbors/smooth.rs", "LEAST_DIMENSION: f32", "1e9"),
    "compared-gaps": constant("levels/heights.rs", "PER_GAP: f32", "0.0"),
    "many-splits": constant("levels/heights.rs", "CROWD: f32", "0.0"),
    "far-splits": Switch("levels/heights.rs", "if is_far {\n", "if false {\n"),
    "chance-gaps": Switch("levels/heights.rs", "tree.dimension < 1.5", "false"),
    "one-cluster": constant("levels/heights.rs", "ONE_CLUSTER: f32", "-1e9"),
    "votes": constant("levels/ranking.rs", "REACH: [f32; 2]", "[0.01; 2]"),
    "background": Switch("noise/background.rs", "if clearance > 0.0", "if false"),
}
