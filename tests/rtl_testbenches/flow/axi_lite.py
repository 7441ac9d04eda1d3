"""isac_axi_lite takes address and data in any order, writes once for each whole word, and holds its answers."""

import random
from collections import deque

from rtl_testbenches.player import Dut

ADDRESS_W = 5
CASES = [{"ADDRESS_W": ADDRESS_W}]
OKAY, SLVERR = 0, 2
TRANSFERS = 60
INPUTS = {"awaddr": ADDRESS_W, "awvalid": 1, "wdata": 32, "wstrb": 4, "wvalid": 1, "bready": 1}
INPUTS |= {"araddr": ADDRESS_W, "arvalid": 1, "rready": 1}
OUTPUTS = {"awready": 1, "wready": 1, "bresp": 2, "bvalid": 1, "arready": 1, "rdata": 32, "rresp": 2, "rvalid": 1}


def value_of(number):
    return 0x01010101 * (number + 1)


def run(dut, step, rng, clocks):
    """Returns how many events are still owed."""
    ports = step(dut.junk(rng) | {"rst": 1})
    readies = [ports[f"s_axi_{channel}ready"] for channel in ("aw", "w", "ar")]
    assert readies == [0, 0, 0], f"in the clock of a reset, the ready signals are {readies}"
    aw = deque({"awaddr": rng.getrandbits(ADDRESS_W)} for _ in range(TRANSFERS))
    w = deque({"wdata": rng.getrandbits(32), "wstrb": rng.choice([15, 15, rng.getrandbits(4)])} for _ in aw)
    ar = deque({"araddr": rng.getrandbits(ADDRESS_W)} for _ in range(TRANSFERS))
    writes = deque((a["awaddr"] >> 2, d["wdata"]) for a, d in zip(aw, w, strict=True) if d["wstrb"] == 15)
    b = deque({"bresp": OKAY if each["wstrb"] == 15 else SLVERR} for each in w)
    r = deque({"rdata": value_of(each["araddr"] >> 2), "rresp": OKAY} for each in ar)
    requests, offered, read_number = {"aw": aw, "w": w, "ar": ar}, set(), 0
    for clock in range(clocks):
        inputs = dut.junk(rng) | {"rst": 0, "read_value": value_of(read_number or 0)}
        for channel, queue in requests.items():
            if queue and rng.random() < 0.3:
                offered.add(channel)
            payload = queue[0] if channel in offered else {}
            inputs |= {f"s_axi_{name}": value for name, value in payload.items()}
            inputs[f"s_axi_{channel}valid"] = int(channel in offered)
        ports = step(inputs)
        read_number = ports["read_number"]
        if ports["s_axi_bvalid"]:
            assert len(b) > max(len(aw), len(w)), f"clock {clock}: a response comes before its address or its data"
            assert len(writes) <= sum(each["bresp"] == OKAY for each in list(b)[1:]), (
                f"clock {clock}: answered too soon"
            )
        for channel in [each for each in offered if ports[f"s_axi_{each}ready"]]:
            offered.remove(channel)
            requests[channel].popleft()
        if ports["writes"]:
            assert writes and writes.popleft() == (ports["write_number"], ports["write_value"]), f"clock {clock}"
        for channel, owed in {"b": b, "r": r}.items():
            if ports[f"s_axi_{channel}valid"]:
                assert owed and all(ports[f"s_axi_{name}"] == value for name, value in owed[0].items()), (
                    f"clock {clock}"
                )
                if ports[f"s_axi_{channel}ready"]:
                    owed.popleft()
    return len(writes) + len(b) + len(r)


def check(rtl, parameters):
    inputs = {f"s_axi_{name}": width for name, width in INPUTS.items()} | {"rst": 1, "read_value": 32}
    outputs = {f"s_axi_{name}": width for name, width in OUTPUTS.items()} | {"writes": 1, "write_value": 32}
    outputs |= dict.fromkeys(["write_number", "read_number"], ADDRESS_W - 2)
    dut = Dut(rtl, "isac_axi_lite", parameters, inputs, outputs)
    rng = random.Random(0)
    with dut.running() as step:
        for clocks in range(1, 30):
            run(dut, step, rng, clocks)
        assert not run(dut, step, rng, 15 * TRANSFERS), "some clock lost a transfer"
