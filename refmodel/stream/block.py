"""The descriptor of a block: one model, and one SystemVerilog module that gives the same bits."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

from refmodel.fixed.trace import Trace
from refmodel.spec import Spec
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.context import Context, Settings
from refmodel.stream.core import Case, Core, Instance
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.parameters import Parameters
from refmodel.stream.resources import Resources
from refmodel.stream.stimulus.typical import random_traffic

Model = TypeVar("Model")


class Block(Core, Generic[Model]):
    """A subclass gives `name`, `ports` and `parameters`. The rest suits a block that takes each beat by itself.

    The constructor takes the spec, and then the models that `needs` names: by default, the one of its own name.
    """

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls) and "needs" not in vars(cls):
            cls.needs = (cls.name,)

    def __init__(self, spec: Spec, model: Model) -> None:
        super().__init__(spec)
        self.model = model
        self.traffic_source: Callable[[np.random.Generator], Case] | None = None
        """Of `typical`, where that takes other blocks to make."""

    # Hardware

    @property
    def module(self) -> str:
        """The name of its module, and the stem of that one's file."""
        return f"isac_{self.name}"

    @property
    @abstractmethod
    def parameters(self) -> Parameters:
        """What binds the module to this design."""

    @property
    def tied_settings(self) -> dict[str, int]:
        """Configuration ports that its wrapper holds at 0, each with its width. Only the node drives them."""
        return {}

    @property
    def resources(self) -> Resources:
        """Its cost, as far as it depends on the word lengths that `optimize` searches."""
        return Resources()

    def instance(self, nets: dict[str, str], takes_user: bool = True) -> Instance:
        """Its module, with each port on a net."""
        in_order = {name: nets[name] for name in self.ports}
        return Instance(
            self.module, self.parameters, self.ports, in_order, self.settings, self.tied_settings, takes_user
        )

    @property
    def instances(self) -> dict[str, Instance]:
        return {self.name: self.instance({name: name for name in self.ports})}

    # Model

    @property
    def optional_inputs(self) -> list[str]:
        return [name for name, port in self.inputs.items() if port.default is not None]

    def process(self, inputs: Streams, context: Context) -> Streams:
        """Calls the model with the codes of each input in turn. It gives the output's, or a tuple for several."""
        model: Any = self.model
        results = model(*self.codes_of(inputs), monitor=context.monitor)
        return self.as_outputs(inputs, *(results if len(self.outputs) > 1 else [results]))

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        model: Any = self.model
        signals: Trace = model.trace(*self.codes_of(inputs))
        return signals

    def codes_of(self, inputs: Streams) -> list[np.ndarray]:
        """Those of each input in the order of the ports, or the default of one that is left out."""
        return [inputs[name].codes if name in inputs else np.array(port.default) for name, port in self.inputs.items()]

    def as_outputs(self, inputs: Streams, *codes: np.ndarray) -> Streams:
        """The codes of each output in the order of the ports. It gets each field of tuser that an input has too."""
        offered = {name: values for frames in inputs.values() for name, values in frames.fields.items()}
        outputs = {}
        for (name, port), its_codes in zip(self.outputs.items(), codes, strict=True):
            outputs[name] = Frames(
                its_codes, {field: offered[field] for field in port.user_offsets if field in offered}
            )
        return outputs

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        """A beat of each input gives a beat on each output, with the tlast of the route's source.

        A field of tuser goes through as it is, unless it is a result.
        """
        count = min(len(inputs[name]) for name in self.inputs)
        taken = {name: inputs[name][:count] for name in self.inputs}
        frames = {name: Frames.of_beats(self.ports[name], beats) for name, beats in taken.items()}
        results = self.process(frames, Context(settings=settings or {}))

        passed: dict[str, np.ndarray] = {}
        for name, beats in taken.items():
            passed |= self.ports[name].unpack_user(beats.user)
        outputs = {}
        for name, port in self.outputs.items():
            fields = {field: passed[field] for field in port.user_offsets if field in passed}
            fields |= {field: results[name].fields[field] for field in port.marks}
            user = np.broadcast_to(port.pack_user(**fields), count).copy()
            outputs[name] = Beats(results[name].codes.reshape(count, port.lanes), user, taken[self.route.source].last)
        return outputs

    # Stimulus

    def typical(self, rng: np.random.Generator) -> Case:
        if self.traffic_source:
            return self.traffic_source(rng)
        return Case({name: random_traffic(port, rng) for name, port in self.inputs.items()})
