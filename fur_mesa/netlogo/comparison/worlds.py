"""Checking a run against a world file."""

import numpy as np

from fur_mesa.netlogo.comparison.findings import Finding, colors_difference, patches_difference
from fur_mesa.netlogo.worlds.inference import differing_patches
from fur_mesa.netlogo.worlds.reader import WorldFile
from fur_mesa.runs.generator import WORDS
from fur_mesa.runs.state import State


def compare_world(file: WorldFile, ours: State) -> list[Finding]:
    theirs, world = file.state, ours.neighborhood.world
    findings = [
        Finding("colours", colors_difference(world, theirs.colors, ours.colors)),
        Finding("new-color", colors_difference(world, theirs.new_colors, ours.new_colors)),
        Finding(
            "neighbour sets",
            patches_difference(world, [*differing_patches(file.sets, ours.neighborhood)]),
        ),
    ]
    if theirs.generator and ours.generator:
        findings.append(Finding("generator state", _generator(theirs.generator, ours.generator)))
    return findings


def _generator(theirs: list[int], ours: list[int]) -> str | None:
    parts = []
    if words := np.flatnonzero(np.not_equal(theirs[1:], ours[1:])).tolist():
        parts.append(f"{len(words)} of {WORDS} words differ, first at word {words[0]}")
    if theirs[0] != ours[0]:
        parts.append(f"the position differs, {theirs[0]} in the file and {ours[0]} here")
    return "; ".join(parts) or None
