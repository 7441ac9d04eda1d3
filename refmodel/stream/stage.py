"""The least that a graph needs of each of its parts."""

from abc import ABC, abstractmethod
from collections.abc import Collection

from refmodel.fixed.trace import Trace
from refmodel.stream.context import Context
from refmodel.stream.frames import Streams


class Stage(ABC):
    """A bit-true model with named inputs and outputs. What it keeps between pieces lies in the Context."""

    @property
    @abstractmethod
    def inputs(self) -> Collection[str]:
        """The names of the streams that it takes."""

    @property
    @abstractmethod
    def outputs(self) -> Collection[str]:
        """The names of those that it gives."""

    @property
    def optional_inputs(self) -> Collection[str]:
        """Those inputs that a piece may lack."""
        return ()

    @abstractmethod
    def process(self, inputs: Streams, context: Context) -> Streams:
        """The next piece of its inputs -> that of its outputs. An output that has nothing yet is left out."""

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        """Every named signal of its datapath for these inputs. It changes no state."""
        return {}
