"""Bringing an older design.json up to today's format, one version at a time.

A new field of a block, or a new key of the spec, is a new format; a new optional block is not.
Add a function to MIGRATIONS that gives an older design the value under which it keeps its bits.
Then store a sample of the new version with tools/store_design.py.
"""

from collections.abc import Callable

from refmodel.store.layout import Document


def _add_label_rule(design: Document) -> None:
    """The key only bears on how a file is read. The design holds its constellation, labels and all.

    Version 2 also allows labels of 1 to 12 bits, and a separable demapper without `sign_q`.
    """
    design["spec"]["constellation"]["labels"] = "auto"


def _add_fading(design: Document) -> None:
    """An older design is made for white noise alone, takes no SNR, and has one length of prefix."""
    design["spec"]["channel"] = {"model": "awgn"}
    design["spec"]["demapper"]["snr_range_db"] = None
    design["spec"]["ofdm"] |= {"long_prefix": None, "long_prefix_period": None}
    design["modulator"]["long_prefix"] = None
    design["front_end"]["long_prefix"] = None
    design["demapper"]["ladder"] = None
    design["channel_inverter"] = None


def _add_range_doppler(design: Document) -> None:
    """An older design has the matched filter, sums its reference cells, and sees one symbol of a static scene."""
    spec = design["spec"]
    spec["constellation"]["noise_gain_db"] = None
    spec["radar"] |= {"filter": "matched", "max_targets": 32}
    spec["cfar"] |= {"rank": None, "doppler_window": None, "doppler_guard": None}
    spec["doppler"] = {
        "symbols": 1,
        "stride": 1,
        "first_bin": 0,
        "range_bins": None,
        "window": "hann",
        "sidelobe_db": 60.0,
        "remove_static": True,
        "width": 28,
    }
    spec["scene"]["tx_evm_db"] = None
    for reflector in (spec["scene"]["target"], *spec["scene"]["clutter"]):
        reflector["velocity_mps"] = 0.0
    design["cfar"] |= {"rank": None, "edge_rank": None}
    design |= {"weights": None, "doppler": None, "map_cfar": None}


def _add_node(design: Document) -> None:
    """An older design's products are cut for multipliers of 18 x 18 bits, and it has no node."""
    design["node"] = None
    design["spec"]["node"] = {"enabled": False, "punctured_bits": None}
    design["spec"]["fpga"] = {"family": "ecp5"}


def _add_matcher_kinds(design: Document) -> None:
    """An older design's matchers are CCDMs."""
    design["spec"]["matcher"] = {"kind": "ccdm", "length": None, "rom_kbit": None}
    for profile in design["profiles"]:
        profile["matchers"] = [{"kind": "ccdm"} | ccdm for ccdm in profile.pop("ccdms")]


def _add_factors_of_profiles(design: Document) -> None:
    """An older design has one CFAR factor for all profiles.

    It was solved for the weights of the first profile, or in the paper's receiver for weights of one magnitude.
    """
    cfar = design["cfar"]
    profiles = len(design["profiles"])
    radar = design["spec"]["radar"]
    is_the_papers = radar["filter"] == "matched" and cfar["variant"] != "os"
    cfar["factors"] = [cfar.pop("factor")] * profiles
    cfar["edge_factors"] = [cfar.pop("edge_factor")] * profiles
    cfar["solved_for"] = [None if is_the_papers else 0] * profiles


def _add_seeds(design: Document) -> None:
    """An older node's blocks carry no seed for the scrambler."""
    if design["node"]:
        design["node"]["seed_words"] = 0


def _add_factors_and_seeds(design: Document) -> None:
    _add_factors_of_profiles(design)
    _add_seeds(design)


def _add_file_rules(design: Document) -> None:
    """These keys only bear on how a file is read. The design holds its constellation."""
    design["spec"]["constellation"] |= {"points": "auto", "probabilities": "auto"}


def _add_ldpc(design: Document) -> None:
    """An older design has no LDPC cores. Its node has ports for the user's, and its blocks carry no checksum."""
    design["spec"]["ldpc"] = {"iterations": 20, "message": "s6/2", "posterior_bits": None, "lanes": None}
    design["spec"]["node"]["fec"] = "ports"
    if design["node"]:
        design["node"]["check_words"] = 0


def _add_modes(design: Document) -> None:
    """An older design's code words hold the shaped bits of one symbol after another, and then the uniform ones."""
    design["spec"]["link"]["data_rate"] = None
    design["spec"]["profiles"]["modes"] = []
    for profile in design["profiles"]:
        structure = profile["trained"]["structure"]
        bits = design["mapper"]["bits"]
        of_amplitudes = bits if structure["kind"] == "free" else sum(structure["amplitude_bits"])
        shaped_bits = of_amplitudes if profile["matchers"] else 0
        parts = [range(shaped_bits), range(shaped_bits, bits)]
        profile["placement"] = [list(part) for part in parts if part]


MIGRATIONS: list[Callable[[Document], None]] = [
    _add_label_rule,
    _add_fading,
    _add_range_doppler,
    _add_node,
    _add_matcher_kinds,
    _add_factors_and_seeds,
    _add_file_rules,
    _add_ldpc,
    _add_modes,
]
"""The first turns version 1 into version 2, in place, and so on. Never edit one that was released."""


def current_version() -> int:
    """The `format_version` that this release writes."""
    return len(MIGRATIONS) + 1


def migrate(design: Document, version: int) -> None:
    """Turn the content of a design.json of this version into today's, in place."""
    for migration in MIGRATIONS[version - 1 :]:
        migration(design)
