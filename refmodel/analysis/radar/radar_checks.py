"""The figures by which each profile's radar is judged, and the faults in them that its SINR does not show."""

from typing import NamedTuple

from refmodel.analysis import prices
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.radar.map_figures import MapFigures, false_alarms_in_maps
from refmodel.analysis.radar.sensing import RadarFigures, measured_false_alarms, measured_sinr
from refmodel.analysis.radar.trials import MAX_CLIPPING, Clipping
from refmodel.analysis.statistics import Proportion
from refmodel.design import Design

MOST_FALSE_ALARMS = 1.3
"""Times `cfar.pfa`. A rate whose whole interval lies above this is a fault."""
_TRANSMITTER_PROBES = "modulator."
"""The level at the ADC has no bearing on these."""


class RadarCheck(Measurement):
    """One profile on the fixed path. The first two figures are of the map, if the design has one."""

    sinr_loss_db: float
    clipping: Clipping | None
    false_alarms: Proportion
    """Of the CFAR of one symbol."""
    false_alarms_in_maps: Proportion | None


class RadarFault(NamedTuple):
    """Two clauses."""

    what: str
    recommendation: str

    def __str__(self) -> str:
        return f"{self.what}: {self.recommendation}"


def measured_check(design: Design, profile: int) -> RadarCheck:
    """With the report's seeds."""
    sinr = measured_sinr(design, profile=profile)
    return RadarCheck(
        sinr_loss_db=sinr.sinr_loss_db,
        clipping=sinr.clipping,
        false_alarms=measured_false_alarms(design, profile),
        false_alarms_in_maps=false_alarms_in_maps(design, profile) if design.doppler else None,
    )


def reported_check(radar: RadarFigures, maps: MapFigures | None) -> RadarCheck:
    """That of the first profile, from the report's own trials."""
    return RadarCheck(
        sinr_loss_db=(maps or radar).sinr_loss_db,
        clipping=(maps or radar).clipping,
        false_alarms=radar.false_alarms.fixed,
        false_alarms_in_maps=maps.false_alarms if maps else None,
    )


def radar_faults(design: Design, checks: list[RadarCheck]) -> list[RadarFault]:
    """From each profile's check."""
    return [
        RadarFault(f"in profile {profile}, {what}" if len(design.profiles) > 1 else what, recommendation)
        for profile, check in enumerate(checks)
        for what, recommendation in _faults(design, check)
    ]


def wider_words(design: Design) -> str:
    """A clause on the keys that lower the radar's rounding noise."""
    of_the_map = "doppler.width, " if design.doppler else ""
    recommendation = (
        f"try more bits in fft.width, {of_the_map}radar.power_bits or ofdm.sample_bits ({prices.WIDER_WORDS})"
    )
    return f"set fft.shifts to null, or {recommendation}" if design.spec.fft.shifts else recommendation


def _faults(design: Design, check: RadarCheck) -> list[RadarFault]:
    pfa = design.spec.cfar.pfa
    faults = []
    for detector, alarms in (("the CFAR", check.false_alarms), ("the map's CFAR", check.false_alarms_in_maps)):
        if alarms and alarms.low > MOST_FALSE_ALARMS * pfa:
            what = f"{detector} gives {alarms.rate:.3g} false alarms a cell, {alarms.rate / pfa:.1f} times cfar.pfa"
            faults.append(RadarFault(what, wider_words(design)))
    if clipping := check.clipping:
        what = f"{clipping.where} clips {clipping.rate:.2g} of its words, and more than {MAX_CLIPPING:g} throws ghosts"
        faults.append(RadarFault(what, _cure_for_clipping(design, clipping)))
    return faults


def _cure_for_clipping(design: Design, clipping: Clipping) -> str:
    if design.spec.fft.shifts:
        return "set fft.shifts to null (it costs nothing)"
    if clipping.where.startswith(_TRANSMITTER_PROBES):
        cure = f"give the constellation a mean of 0, or raise ccdm.length ({prices.LONGER_CODE_WORD})"
        return f"the symbols add in phase, so {cure}"
    return "lower scene.adc_level_dbfs (the ADC's rounding noise then counts as much more)"
