"""All that a user should hear of a design without measuring it."""

from refmodel.analysis.link.decoder_warnings import decoder_warnings
from refmodel.analysis.link.matcher_warnings import matcher_warnings
from refmodel.analysis.link.needed_snr import dead_modes
from refmodel.analysis.radar.sensing import radar_warnings
from refmodel.cores.throughput import throughput_warnings
from refmodel.design import Design
from refmodel.golden.link.multipath import late_paths


def design_warnings(design: Design) -> list[str]:
    """A clause for each: first those of the link, and then those of the radar."""
    spec = design.spec
    of_the_link = late_paths(spec.channel, spec.ofdm) + throughput_warnings(design) + matcher_warnings(design)
    return of_the_link + decoder_warnings(design) + dead_modes(design) + radar_warnings(design)
