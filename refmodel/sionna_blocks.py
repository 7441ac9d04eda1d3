"""A design's bit-true link as blocks of Sionna. They take and give tensors as Sionna's own do.

So an LLR here is a logit, ln P(1)/P(0), and bits are floats. No gradient passes through them.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
import torch

from refmodel.constellation import from_bits, to_bits
from refmodel.design import Design
from refmodel.errors import import_extra, require
from refmodel.fec import pas_frame

if TYPE_CHECKING:
    from sionna.phy import Block
else:
    Block = import_extra("sionna.phy", "sionna").Block


class _OfAProfile(Block):
    """`keywords` are those of any block of Sionna, such as `precision`."""

    def __init__(self, design: Design, profile: int = 0, **keywords: Any) -> None:
        super().__init__(**keywords)
        design.check_profile(profile)
        self.design = design
        self.profile = profile
        self.num_bits_per_symbol = design.constellations[profile].bits

    def _tensor(self, values: np.ndarray) -> torch.Tensor:
        dtype = self.cdtype if np.iscomplexobj(values) else self.dtype
        return torch.as_tensor(values, dtype=dtype, device=self.device)


class Mapper(_OfAProfile):
    """In place of `sionna.phy.mapping.Mapper`."""

    def call(self, bits: torch.Tensor) -> torch.Tensor:
        """The bits of some labels, (..., n) -> the ROM's points, (..., n / M)."""
        size = self.num_bits_per_symbol
        require(bits.shape[-1] % size == 0, f"the last axis has {bits.shape[-1]} bits, and a label takes {size}")
        labels = from_bits(_bits(bits).reshape(*bits.shape[:-1], -1, size))
        mapper = self.design.mapper
        return self._tensor(mapper.output_format.complex_values(mapper(labels, self.profile)))


class Demapper(_OfAProfile):
    """In place of `sionna.phy.mapping.Demapper`. Its tables hold the priors."""

    def call(self, y: torch.Tensor, no: torch.Tensor | float) -> torch.Tensor:
        """Equalized symbols (..., n), and the noise's variance, which broadcasts to them -> LLRs (..., n M).

        The noise chooses the tables: through the SNR input if the design has one, and otherwise the nearest bank.
        """
        design, demapper = self.design, self.design.demapper
        symbols, variance = _array(y), _array(no)
        require((variance >= 0).all(), "no is the variance of the noise on y, and cannot be negative")
        snrs_db = -10 * np.log10(np.maximum(variance, np.finfo(np.float32).tiny))
        snr = demapper.snr_codes(snrs_db) if demapper.snr_bins else None
        codes = demapper(
            demapper.input_format.quantize(symbols + 0j), design.nearest_banks(self.profile, snrs_db), snr=snr
        )
        logits = -design.llr_sign * demapper.output_format.values(codes[..., : self.num_bits_per_symbol])
        return self._tensor(logits.reshape(*symbols.shape[:-1], -1))


class _OfAFrame(_OfAProfile):
    """With the profile's matchers, its LDPC code and its placement. `k` data bits make the `n` bits of its labels."""

    def __init__(self, design: Design, profile: int = 0, **keywords: Any) -> None:
        super().__init__(design, profile, **keywords)
        self.frame = pas_frame(design, profile, fixed=True)
        self.k = self.frame.data_bits
        self.n = self.frame.code.n


class Encoder(_OfAFrame):
    """In place of `LDPC5GEncoder`. A shaped design needs it, since uniform bits would send all points equally often."""

    def call(self, bits: torch.Tensor) -> torch.Tensor:
        """Data (..., k) -> the bits of the labels, (..., n)."""
        require(bits.shape[-1] == self.k, f"the encoder takes {self.k} bits in the last axis, not {bits.shape[-1]}")
        labels = self.frame.encode(_bits(bits).reshape(-1, self.k))
        return self._tensor(to_bits(labels, self.num_bits_per_symbol).reshape(*bits.shape[:-1], self.n))


class Decoder(_OfAFrame):
    """In place of `LDPC5GDecoder`, with hard outputs."""

    def call(self, llrs: torch.Tensor) -> torch.Tensor:
        """The demapper's LLRs (..., n) -> data (..., k)."""
        require(llrs.shape[-1] == self.n, f"the decoder takes {self.n} LLRs in the last axis, not {llrs.shape[-1]}")
        decoded = self.frame.decode(-_array(llrs).reshape(-1, self.frame.symbols, self.num_bits_per_symbol))
        return self._tensor(decoded.data.reshape(*llrs.shape[:-1], self.k))


def _array(values: torch.Tensor | float) -> np.ndarray:
    return torch.as_tensor(values).numpy(force=True)


def _bits(bits: torch.Tensor) -> np.ndarray:
    values = _array(bits)
    require(np.isin(values, (0, 1)).all(), "bits must be 0 or 1")
    return values.astype(np.int64)
