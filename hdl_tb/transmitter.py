"""The transmitter's samples against the float modulator."""

from hdl_tb.modulator import check_samples
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Beats, Traffic
from refmodel.design import Design


def check(design: Design, case: Case, got: Traffic) -> str:
    labels = case.inputs["s_axis_fec"]
    symbols = design.mapper.values[labels.user, labels.data[:, 0]] / design.mapper.output_format.lsb
    # A frame that saturated within the IFFT has no float counterpart; the flag says so.
    clean = [index for index, frame in enumerate(got["m_axis"].frames()) if not frame.user[-1]]
    if not clean:
        return "every frame saturated, and said so"
    frames = Beats.joined([got["m_axis"].frames()[index] for index in clean])
    return check_samples(design, symbols.reshape(-1, design.modulator.subcarriers)[clean], frames)


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", design.spec.ofdm.prefix + design.fft.size
