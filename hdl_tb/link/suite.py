"""The whole link: data -> transmitter core -> channel -> receiver core -> data, and the echo through the radar core.

The testbench plays the FEC between the cores' ports. Every stream is also compared with the fixed model.
"""

from dataclasses import replace
from typing import Any

import cocotb
import numpy as np

from hdl_tb.current import CORE, DESIGN, run, start
from hdl_tb.streams import Harness
from refmodel.analysis.link.air_link import AirLink, on_channel
from refmodel.analysis.link.coded_chain import whole_symbols
from refmodel.blocks.link.bank_fields import choice_on
from refmodel.blocks.link.matcher.matching import axis_suffixes
from refmodel.eda.testbench_job import note
from refmodel.fec import pas_frame, working_snr_db
from refmodel.framing import PasFrame
from refmodel.golden.channel import complex_noise
from refmodel.golden.radar.scene import Scene
from refmodel.stream.beats import DETECTED, Beats
from refmodel.stream.long_frames import sample_beats, sample_frames
from refmodel.stream.words import from_words, to_words

CODE_WORDS = 3
SPARE_DB = 1.5
"""Above the SNR that the code needs, so that no code word is lost by chance."""
SCENE = Scene.of(DESIGN.spec.ofdm, DESIGN.spec.scene)
SUFFIXES = axis_suffixes(DESIGN.spec, DESIGN.profiles)
OWN_SUFFIXES = SUFFIXES[: len(DESIGN.matchers)]
"""Those of the first profile, which sends here."""


async def match(harness: Harness, bits_of_each_matcher: list[np.ndarray]) -> list[np.ndarray]:
    """Through the transmitter's matchers: bits (blocks, k) -> amplitude labels (code words, symbols)."""
    inputs = {}
    for suffix, bits in zip(OWN_SUFFIXES, bits_of_each_matcher, strict=True):
        port = f"s_axis_tx_data{suffix}"
        inputs[port] = Beats.of_frames(to_words(bits, CORE.ports[port].beats))
    got = await run(harness, inputs) if inputs else {}
    return [got[f"m_axis_tx_fec{suffix}"].data.reshape(CODE_WORDS, -1) for suffix in OWN_SUFFIXES]


async def dematch(harness: Harness, amplitudes: list[np.ndarray]) -> list[np.ndarray]:
    """Through the receiver's dematchers: the inverse of `match`."""
    inputs = {}
    for suffix, labels, matcher in zip(OWN_SUFFIXES, amplitudes, DESIGN.matchers, strict=True):
        inputs[f"s_axis_rx_fec{suffix}"] = Beats.of_frames(labels.reshape(-1, matcher.n))
    got = await run(harness, inputs) if inputs else {}
    ports = [f"m_axis_rx_data{suffix}" for suffix in OWN_SUFFIXES]
    words = [got[port].data.reshape(-1, CORE.ports[port].beats) for port in ports]
    return [from_words(each, matcher.k) for each, matcher in zip(words, DESIGN.matchers, strict=True)]


async def transmit(harness: Harness, labels: np.ndarray) -> np.ndarray:
    """Labels (OFDM symbols, K) -> the DAC's codes (OFDM symbols, prefix + N, 2)."""
    got = await run(harness, {"s_axis_tx_fec": Beats.of_frames(labels)})
    return sample_frames(CORE.ports["m_axis_tx"], got["m_axis_tx"])


def echo_of(sent: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The ADC's codes for the scene's echoes of those very samples, at whole delays and at their mean power."""
    samples = DESIGN.modulator.output_format.complex_values(sent)
    received = complex_noise(rng, samples.shape, SCENE.sample_noise_w)
    for echo in SCENE.echoes:
        amplitudes = replace(echo, swerling=0).amplitudes(rng, len(samples))
        received += np.roll(samples, echo.cell) * amplitudes[:, None] / DESIGN.modulator.level
    return DESIGN.front_end.input_format.quantize(received * SCENE.adc_gain(DESIGN.spec.scene.adc_level_dbfs))


async def receive(
    harness: Harness, labels: np.ndarray, sent: np.ndarray, snr_db: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Receiver and radar at once: ln P(0)/P(1) of shape (symbols, M), and decisions (OFDM symbols, N)."""
    received = AirLink.drawn(on_channel(DESIGN, "awgn"), rng, len(labels), snr_db).at_adc(sent)
    taps = np.broadcast_to([DESIGN.equalizer.loopback, 0], (*labels.shape, 2))
    inputs = {
        "s_axis_rx": sample_beats(CORE.ports["s_axis_rx"], received),
        "s_axis_rx_taps": Beats.of_frames(
            taps, choice_on(CORE.ports["s_axis_rx_taps"], DESIGN.bank(0, snr_db), snr_db)
        ),
        "s_axis_radar": sample_beats(CORE.ports["s_axis_radar"], echo_of(sent, rng)),
        "s_axis_radar_symbols": Beats.of_frames(DESIGN.reference(labels)),
    }
    got = await run(harness, inputs)
    llrs = DESIGN.llr_sign * DESIGN.demapper.output_format.values(got["m_axis_rx_fec"].data)
    detected = (got["m_axis_radar"].user & DETECTED).reshape(len(labels), -1) > 0
    return llrs, detected


def _cause(frame: PasFrame) -> str:
    """A clause for a code whose rate is too high for the design's SNR."""
    needed_db = working_snr_db(DESIGN, frame)
    designed_db = DESIGN.spec.constellation.snr_db
    if needed_db == designed_db:
        return ""
    return (
        f", though the cores gave the model's bits. The code carries {frame.data_bits / frame.symbols:.2f} data bits a "
        f"symbol, which needs {needed_db:g} dB, and the design is made for {designed_db:g}: raise constellation.snr_db"
    )


@cocotb.test()
async def data_and_echo(dut: Any) -> None:
    """Every data bit comes back, and the target is found, while every stream pauses at random."""
    assert len(SUFFIXES) == len(DESIGN.core_matchers), "this design's matcher has no core"
    harness, rng = await start(dut)
    harness.throttle(idle=True, back_pressure=True)
    frame = pas_frame(DESIGN)
    snr_db = working_snr_db(DESIGN, frame) + SPARE_DB
    data = rng.integers(0, 2, (CODE_WORDS, frame.data_bits))

    *shaped_bits, plain_bits = frame.split(data)
    amplitudes = await match(harness, shaped_bits)
    coded_labels = frame.protect(amplitudes, plain_bits)
    labels = whole_symbols(DESIGN, 0, coded_labels, rng)
    sent = await transmit(harness, labels)

    llrs, detected = await receive(harness, labels, sent, snr_db, rng)
    llrs = llrs[: coded_labels.size].reshape(*coded_labels.shape, -1)[..., : DESIGN.constellation.bits]
    channel_errors = np.count_nonzero((llrs < 0) != DESIGN.constellation.label_bits[coded_labels])
    amplitudes, plain_bits = frame.correct(llrs)
    shaped_bits = await dematch(harness, amplitudes)

    wrong = np.count_nonzero(frame.join([*shaped_bits, plain_bits]) != data)
    assert not wrong, f"{wrong} of {data.size} data bits came back wrong at {snr_db:g} dB{_cause(frame)}"
    note(f"{data.size} data bits came back at {snr_db:g} dB, through {channel_errors} channel bit errors")
    found = np.count_nonzero(detected[:, SCENE.target.cell])
    assert found, f"the radar missed the target at {DESIGN.spec.scene.target.range_m:g} m in all {len(labels)} frames"
    note(f"the target was found in {found} of {len(labels)} frames")
