"""The warnings of the report, for its first screen."""

from refmodel.analysis.link.decoder_warnings import decoder_warnings
from refmodel.analysis.link.matcher_warnings import matcher_warnings
from refmodel.analysis.link.needed_snr import NOTABLE_DECODER_LOSS_DB, NeededSnr
from refmodel.analysis.losses import NOTABLE_GMI_LOSS, NOTABLE_SINR_LOSS_DB, worst_sinr_loss
from refmodel.analysis.radar.radar_checks import radar_faults
from refmodel.analysis.summary import Report
from refmodel.design import Design
from refmodel.mcs.waterfall import TARGET_FER
from refmodel.spec.unused_keys import unused_keys


def concerns(design: Design, report: Report) -> list[str]:
    """One sentence for each: first the losses to fixed point, then the link, and then the radar."""
    clauses = _losses(design, report) + report.channel_warnings + report.throughput_warnings + unused_keys(design.spec)
    sentences = [_sentence(clause) for clause in clauses]
    if report.narrowness:
        sentences.append(report.narrowness)
    sentences += [_sentence(clause) for clause in matcher_warnings(design)]
    if report.matchers:
        sentences.append(
            "The table matcher keeps the kurtosis only in the mean over uniform data, so scramble the data ahead of it."
        )
    sentences += [_sentence(clause) for clause in report.radar.warnings]
    if design.spec.radar.filter != "matched" and design.spec.scene.tx_evm_db is None:
        sentences.append(
            "The scene's transmitter has no distortion, so the reciprocal and Wiener filters look better here "
            "than any real transmitter allows: set scene.tx_evm_db."
        )
    return sentences


def _losses(design: Design, report: Report) -> list[str]:
    in_bits = {
        "from the trained constellation to the LLRs": max(each.gmi_loss for each in report.profiles or [report]),
        "in the modulator and the front end": report.ofdm_gmi_loss,
        "in the whole receiver": report.whole_receiver.loss if report.whole_receiver else 0,
    }
    clauses = [
        f"fixed point loses {loss:.2g} bit/symbol {where}" for where, loss in in_bits.items() if loss > NOTABLE_GMI_LOSS
    ]
    clauses += _with_the_code(report.needed_snr) + decoder_warnings(design)
    sinr = worst_sinr_loss(design, report.radar_checks)
    if sinr.exceeds(NOTABLE_SINR_LOSS_DB):
        clauses.append(str(sinr))
    return clauses + [str(fault) for fault in radar_faults(design, report.radar_checks)]


def _with_the_code(needed: NeededSnr | None) -> list[str]:
    if needed is None or needed.float_db is None:
        return []
    if needed.fixed_db is None:
        return [f"with the LDPC code, the bit-true receiver never gets below a frame error rate of {TARGET_FER:g}"]
    if needed.decoder_gap and needed.decoder_gap.low > NOTABLE_DECODER_LOSS_DB:
        return [
            f"the bit-true decoder needs {needed.decoder_gap.value:.2f} dB more than the float one: "
            "raise ldpc.iterations (the hardest frames then take longer), or give ldpc.message a finer step (it costs "
            "area in every lane)"
        ]
    return []


def _sentence(clause: str) -> str:
    starts_with_a_key = "." in clause.split()[0]
    start = clause[0] if starts_with_a_key else clause[0].upper()
    return f"{start}{clause[1:]}."
