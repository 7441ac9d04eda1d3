"""The parameters of the modules between the node's blocks."""

from collections.abc import Callable

from refmodel.blocks.radar import profile_field
from refmodel.cores.node.placement import of_labels, of_letters, of_llrs
from refmodel.cores.node.sizes import AnswerLayout, NodeSizes
from refmodel.fixed.format import index_bits
from refmodel.fixed.table import pack
from refmodel.stream.parameters import ROM_FOLDER, Parameters, listed, long_prefix_parameters
from refmodel.stream.port import Port
from refmodel.stream.words import WORD


def glue_parameters(sizes: NodeSizes, nets: dict[str, Port]) -> dict[str, Parameters]:
    """By the name of each instance in the node's wrapper. `nets` are the streams of its blocks."""
    return _framing(sizes) | _air(sizes, nets)


def _framing(sizes: NodeSizes) -> dict[str, Parameters]:
    """From the user's data to standard labels, and from LLRs back."""
    design = sizes.design
    profiles = range(len(design.profiles))

    def of_each_profile(parts: Callable[[int], list[int]]) -> str:
        return listed(length for profile in profiles for length in parts(profile))

    profile_bits = index_bits(len(profiles))
    number_bits = sizes.node.sequences.bit_length()
    llr_bits = design.demapper.output_format.width
    profile: Parameters = {"PROFILE_W": profile_bits}
    all_profiles = profile | {"PROFILES": len(profiles)}
    tag: Parameters = {"TAG_W": number_bits + profile_bits}
    tag_and_failure: Parameters = {"TAG_W": 1 + number_bits + profile_bits}
    information: Parameters = {
        "MATCHERS": len(design.core_matchers),
        "BLOCKS": sizes.matcher_blocks,
        "PLAIN_DEPTH": sizes.plain_depth,
        "INFORMATION_LENGTHS": of_each_profile(sizes.information_parts),
    }
    information |= of_letters(design).parameters | all_profiles
    data_bits = listed(sum(sizes.data_parts(profile)) for profile in profiles)
    seed: Parameters = {"SEED_WORDS": sizes.node.seed_words, "CHECK_WORDS": sizes.node.check_words}
    return {
        "blocks": all_profiles | seed | {"SEQUENCES": sizes.node.sequences, "DATA_BITS": data_bits},
        "information": information | {"DATA_LENGTHS": of_each_profile(sizes.data_parts)},
        "encoder": all_profiles | _answers(sizes.encoded) | {"OUT_W": WORD.width, "TAG_W": profile_bits},
        "labels": of_labels(design).parameters | all_profiles,
        "llrs": of_llrs(design).parameters | all_profiles | tag | _label_wiring(sizes) | {"LLR_W": llr_bits},
        "decoder": all_profiles | _answers(sizes.decoded) | tag | {"OUT_W": WORD.width * llr_bits},
        "data": information | tag_and_failure | {"DATA_LENGTHS": of_each_profile(sizes.kept_data_parts)},
        "descrambler": profile | seed | {"NUMBER_W": number_bits, "DEPTH": sizes.scrambled_depth},
    }


def _answers(layout: AnswerLayout) -> Parameters:
    return {
        "MARKED": int(bool(layout.mark_places)),
        "LENGTHS": listed(layout.lengths),
        "MARK_PLACES": listed(layout.mark_places or [0] * len(layout.lengths)),
    }


def _air(sizes: NodeSizes, nets: dict[str, Port]) -> dict[str, Parameters]:
    """From standard labels to the DAC, and from the ADC to LLRs and to targets."""
    design = sizes.design
    ofdm = design.spec.ofdm
    profile_bits = nets["labels"].user_bits
    subcarrier = nets["subcarriers"]
    (flat_word,) = pack(sizes.flat_estimates[:1], subcarrier.format.width)

    symbols: Parameters = {
        "BITS": design.mapper.bits,
        "SHAPED_W": max(profile.shaped_bits for profile in design.profiles),
        "UNIFORM_W": max(sizes.uniform_bits),
        "UNIFORM_BITS": listed(sizes.uniform_bits),
        "SUBCARRIERS": ofdm.grid.used,
        "DEPTH": sizes.label_depth,
        "PROFILES": len(design.profiles),
        "PROFILE_W": profile_bits,
    }
    adc: Parameters = {
        "WIDTH": nets["windows"].width,
        "SIZE": ofdm.fft_size,
        "PREFIX": ofdm.prefix,
        "TIMING_W": sizes.timing_bits,
    }
    return {
        "symbols": ROM_FOLDER | symbols | _label_wiring(sizes),
        "dac": {"WIDTH": nets["samples"].width},
        "adc": adc | long_prefix_parameters(design.front_end.long_prefix),
        "sent": {
            "SENT_W": 1 + profile_bits + design.mapper.bits,
            "SUBCARRIER_W": subcarrier.user_bits + 1 + subcarrier.width,
            "DEPTH": sizes.sent_depth,
        },
        "estimates": {
            "WIDTH": subcarrier.width,
            "SUBCARRIERS": ofdm.grid.used,
            "FLAT": f"{subcarrier.width}'d{flat_word}",
        },
        "listen": {
            "SUBCARRIER_W": subcarrier.width,
            "LLRS_W": nets["llrs"].width,
            "SYMBOLS": sizes.symbols,
            "DEPTH": sizes.llr_depth,
            "PROFILE_W": profile_bits,
            "SEQUENCES": sizes.node.sequences,
            "NUMBER_W": sizes.node.sequences.bit_length(),
        },
        "echo": {
            "SUBCARRIER_W": subcarrier.width,
            "WEIGHT_W": profile_field.profile_bits(nets["weights"]) + nets["weights"].width,
            "SUBCARRIERS": ofdm.grid.used,
            "DEPTH": sizes.echo_depth,
        },
        "lists": {
            "WIDTH": nets["records"].width,
            "USER_W": nets["records"].user_bits,
            "FRAME": sizes.list_beats,
            "DEPTH": sizes.list_depth,
        },
    }


def _label_wiring(sizes: NodeSizes) -> Parameters:
    """Where each bit of the real label lies in the standard one."""
    structure = sizes.design.constellation.structure
    bits = sizes.design.mapper.bits
    return {"ORDER": listed(structure.order or range(bits)), "INVERT": listed(structure.invert or [0] * bits)}
