"""The section `profiles`."""

from refmodel.spec.section import Kurtosis, Section, SnrDb, key


class ProfilesSpec(Section):
    """Several operating points in one design, each in its own bank of the ROMs."""

    kurtosis: tuple[Kurtosis, ...] = key((), "up to 8 limits to switch between, in place of the one", max_length=8)
    snr_db: tuple[SnrDb, ...] = key((), "up to 16 SNR banks for the demapper, in place of the one", max_length=16)
