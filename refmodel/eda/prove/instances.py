"""The parameters that a built folder's cores give to each module, found by elaborating their wrappers."""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path

from refmodel.eda.prove.catalog import ParameterValues, ProvedModule
from refmodel.eda.yowasp import run_script
from refmodel.errors import require

_INT_BITS = 32


def used_parameters(
    folder: Path, tops: Sequence[str], modules: Sequence[ProvedModule]
) -> dict[str, list[ParameterValues]]:
    """By each module's name, the distinct sets of parameters that it has anywhere below these tops."""
    elaborated = _elaborate(folder, tops)
    used = {}
    for module in modules:
        distinct = set()
        for name, bits_by_parameter in elaborated:
            if name == module.name:
                distinct.add(_values(module, bits_by_parameter))
        used[module.name] = [dict(zip(module.small, values, strict=True)) for values in sorted(distinct)]
    return used


def _elaborate(folder: Path, tops: Sequence[str]) -> list[tuple[str, dict[str, str]]]:
    """The name of each elaborated module, and the bits of its parameters."""
    instances = "".join(f"    {top} u_{top} ();\n" for top in tops)
    commands = "read_verilog -sv every_core.sv; hierarchy -check -top every_core; blackbox *; write_json modules.json"
    with tempfile.TemporaryDirectory(prefix="refmodel-") as scratch:
        here = Path(scratch)
        (here / "every_core.sv").write_text(f"module every_core;\n{instances}endmodule\n")
        run_script(folder, commands, here)
        modules = json.loads((here / "modules.json").read_text(errors="replace"))["modules"]

    elaborated = []
    for yosys_name, module in modules.items():
        name = module["attributes"].get("hdlname", yosys_name)  # Yosys renames a module that is given parameters
        elaborated.append((name, module.get("parameter_default_values", {})))
    return elaborated


def _values(module: ProvedModule, bits_by_parameter: dict[str, str]) -> tuple[int, ...]:
    """In the order of `module.small`. One that the harness does not know is refused, as it would not be passed on."""
    require(
        bits_by_parameter.keys() == module.small.keys(),
        f"{module.name} has the parameters {', '.join(bits_by_parameter)}, "
        f"and its properties are written for {', '.join(module.small)}",
    )
    values = []
    for parameter in module.small:
        bits = bits_by_parameter[parameter]
        is_int = len(bits) == _INT_BITS and set(bits) <= {"0", "1"}
        require(is_int, f"the parameter {parameter} of {module.name} must be an int")
        is_negative = bits[0] == "1"
        values.append(int(bits, 2) - (2**_INT_BITS if is_negative else 0))
    return tuple(values)
