"""The LDPC decoder: its arithmetic, and how many lanes its core has."""

from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.ldpc.engine import widest_engine
from refmodel.blocks.link.ldpc_decoder.corrections import make_layered_decoder
from refmodel.blocks.link.ldpc_decoder.model import MOST_ENGINES, LdpcDecoder
from refmodel.codes.nr_code import NrCode
from refmodel.spec import Spec

_MOST_ENGINE_LANES = 32
"""A wider engine has a dearer rotator, and waits more, since its layers have too few rows to hide the pipeline."""


def make_ldpc_decoder(spec: Spec, demapper: Demapper, ldpc_codes: tuple[NrCode, ...] | None) -> LdpcDecoder | None:
    """None without an LDPC code. Each engine costs its own memories, so one grows before a second comes."""
    if ldpc_codes is None:
        return None
    widths = sorted({widest_engine(ldpc_codes, most) for most in range(1, _MOST_ENGINE_LANES + 1)})
    sizes = [(1, lanes) for lanes in widths] + [(engines, widths[-1]) for engines in range(2, MOST_ENGINES + 1)]
    arithmetic = make_layered_decoder(spec.ldpc)
    choices = [LdpcDecoder(demapper.output_format, spec.llr_sign, ldpc_codes, arithmetic, *size) for size in sizes]
    if spec.ldpc.lanes is not None:
        return [each for each in choices if each.lanes <= spec.ldpc.lanes][-1]

    return next((each for each in choices if _keeps_up(each, spec.code_word_samples)), choices[-1])


def _keeps_up(decoder: LdpcDecoder, clocks: float) -> bool:
    """With a frame of any profile in so many clocks. The first test is a bound that needs no schedule."""
    edges = max(code.lifting_size * sum(map(len, code.layers)) for code in decoder.codes)
    least_clocks = edges * decoder.working_iterations / decoder.lanes
    return least_clocks <= clocks and decoder.clocks_a_frame() <= clocks
