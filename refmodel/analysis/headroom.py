"""How near each narrowing of a word comes to saturating."""

import math

from refmodel.analysis.link.air_link import AirLink
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.design import Design
from refmodel.fixed.monitor import Monitor
from refmodel.framing import random_labels
from refmodel.golden.channel import awgn

_LINK_PROBES = ("modulator.", "channel_inverter.", "equalizer.", "demapper.")
"""The front end's names are taken by the radar's own."""


class Headroom(Measurement):
    """What one narrowing saw."""

    rate: float
    """The share of its words that saturated."""
    headroom_db: float
    """The format's limit over the largest code before saturation; negative where some saturated."""


def headrooms(monitor: Monitor) -> dict[str, Headroom]:
    """For each narrowing that the monitor watched, by its name."""
    return {
        name: Headroom(rate=probe.saturated / max(probe.values, 1), headroom_db=probe.headroom_db)
        for name, probe in monitor.probes.items()
    }


def link_monitor(design: Design, samples: int = 200_000) -> Monitor:
    """Watch the modulator and the demapper at work on the real transmitter's symbols, at the design's SNR.

    With fading or an SNR input, the blocks that bring the symbols to the demapper are watched too.
    """
    ofdm = design.spec.ofdm
    rng = generator(design, SeedPurpose.HEADROOM)
    frames = math.ceil(samples / ofdm.fft_size)
    labels = random_labels(design.profiles[0], rng, ofdm.grid.shape(frames))

    monitor = Monitor()
    if design.spec.channel.fades or design.demapper.snr_bins:
        air = AirLink.drawn(design, rng, frames, design.spec.constellation.snr_db)
        air.fixed_llrs(0, labels, monitor)
        return Monitor({name: probe for name, probe in monitor.probes.items() if name.startswith(_LINK_PROBES)})

    design.transmitter(labels, monitor=monitor)
    sent = design.mapper.values[0, labels]
    received = awgn(sent, design.spec.constellation.snr_db, rng)
    iq = design.demapper.input_format.quantize(received, monitor=monitor, name="demapper.input")
    design.demapper(iq, design.bank(), monitor)
    return monitor
