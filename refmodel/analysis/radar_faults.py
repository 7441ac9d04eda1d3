"""What fixed point does to a radar that the target's SINR does not show: false alarms, and clipping."""

from typing import NamedTuple

from refmodel.analysis.map_figures import false_alarms_in_maps
from refmodel.analysis.sensing import measured_false_alarms
from refmodel.analysis.statistics import Proportion
from refmodel.analysis.summary import Report
from refmodel.analysis.trials import MAX_CLIPPING, Clipping, SinrLoss
from refmodel.design import Design

MOST_FALSE_ALARMS = 1.3
"""Times `cfar.pfa`. A rate whose whole interval lies above this is a fault."""


class RadarFault(NamedTuple):
    """Two clauses."""

    what: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.what}: {self.remedy}"


def reported_faults(design: Design, report: Report) -> list[RadarFault]:
    """The faults among the report's figures."""
    maps = report.range_doppler
    sinr = maps or report.radar
    return _faults(design, report.radar.false_alarms.fixed, maps.false_alarms if maps else None, sinr.clipping)


def measured_faults(design: Design, sinr: SinrLoss) -> list[RadarFault]:
    """The same without a report. The false alarms are counted here, with the report's seeds."""
    in_maps = false_alarms_in_maps(design) if design.doppler else None
    return _faults(design, measured_false_alarms(design), in_maps, sinr.clipping)


def wider_words(design: Design) -> str:
    """A clause on the keys that lower the radar's rounding noise."""
    of_the_map = "doppler.width, " if design.doppler else ""
    remedy = f"try more bits in fft.width, {of_the_map}radar.power_bits or ofdm.sample_bits"
    return f"set fft.shifts to null, or {remedy}" if design.spec.fft.shifts else remedy


def _faults(
    design: Design, in_a_symbol: Proportion, in_maps: Proportion | None, clipping: Clipping | None
) -> list[RadarFault]:
    pfa = design.spec.cfar.pfa
    faults = []
    for detector, alarms in (("the CFAR", in_a_symbol), ("the map's CFAR", in_maps)):
        if alarms and alarms.low > MOST_FALSE_ALARMS * pfa:
            what = f"{detector} gives {alarms.rate:.3g} false alarms a cell, {alarms.rate / pfa:.1f} times cfar.pfa"
            faults.append(RadarFault(what, wider_words(design)))
    if clipping:
        what = f"{clipping.where} clips {clipping.rate:.2g} of its words, and more than {MAX_CLIPPING:g} throws ghosts"
        remedy = "set fft.shifts to null" if design.spec.fft.shifts else "lower scene.adc_level_dbfs"
        faults.append(RadarFault(what, remedy))
    return faults
