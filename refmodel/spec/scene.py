"""The section `scene`."""

from typing import Annotated, Literal

from refmodel.spec.ofdm import SPEED_OF_LIGHT
from refmodel.spec.section import Float, Int, Section, Word, key


class TargetSpec(Section):
    """A reflector in the scene: the one that the radar should detect."""

    range_m: Float = key(60.0, "distance", ge=0.01, le=1e6)
    rcs_m2: Float = key(0.1, "mean radar cross-section", ge=1e-9, le=1e9)
    swerling: Int = key(1, "0: steady; 1: a new draw for each OFDM symbol, or for each map", ge=0, le=1)
    velocity_mps: Float = key(0.0, "along the line of sight; a positive one recedes", ge=-1e4, le=1e4)


class ClutterSpec(TargetSpec):
    """Any other reflector. Unlike the target, it is steady by default."""

    swerling: Int = key(0, "as for the target", ge=0, le=1)


class SceneSpec(Section):
    """The radar's link budget and its reflectors, from which echoes are simulated."""

    carrier_ghz: Float = key(28.0, "carrier frequency", ge=0.01, le=1000)
    tx_power_dbm: Float = key(40.0, "transmit power", ge=-100, le=100)
    tx_evm_db: Float | None = key(
        None, "the transmitter's distortion, which the radar does not know, like -35; null for none", ge=-120, le=0
    )
    tx_gain_dbi: Float = key(25.0, "antenna gain", ge=-50, le=100)
    rx_gain_dbi: Float = key(25.0, "antenna gain", ge=-50, le=100)
    noise_figure_db: Float = key(7.0, "of the sensing receiver", ge=0, le=100)
    self_interference_dbm: Float | None = key(None, "leakage at the receiver, at zero delay", ge=-200, le=100)
    adc_level_dbfs: Float = key(-15.0, "rms of I + jQ at the ADC, against the full scale of one", ge=-100, le=20)
    delays: Annotated[Literal["whole", "fractional"], Word] = key("whole", "whole samples, or fractional")
    target: TargetSpec = key(TargetSpec(), "what should be detected")
    clutter: tuple[ClutterSpec, ...] = key(
        (ClutterSpec(range_m=170, rcs_m2=500),), "up to 32 other reflectors, with the target's keys", max_length=32
    )

    @property
    def wavelength_m(self) -> float:
        """Of the carrier."""
        return SPEED_OF_LIGHT / (self.carrier_ghz * 1e9)
