"""The values of the common block, and the frozen records that the science gets from them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Self

from crawling.analysis.space import Space
from crawling.basics.declare import Results, Scalar, Uncertainty, Value, Variable, record_of
from crawling.basics.errors import CrawlingError
from crawling.common.subscripts import Element, Reference, elements, position, reference
from crawling.common.values import checked
from crawling.common.variables import DEFAULTS, POINT_RESULTS
from crawling.options import Curves, Populations, Setup
from crawling.population.parameters import system_of
from crawling.responses import MODELS
from crawling.responses.model import Model

if TYPE_CHECKING:  # it loads SciPy, which is slow
    from crawling.fitting.last_fit import LastFit


@dataclass
class Block:
    inputs: dict[str, Any] = field(default_factory=DEFAULTS.copy)
    results: Results = field(default_factory=dict)
    # The results of the last point are only worked out if someone looks at them.
    last_point: Callable[[], Results] | None = None
    uncertain: dict[str, Uncertainty] = field(default_factory=dict)  # by label
    given: frozenset[str] = frozenset()  # inputs that the user has SET, if only to their defaults
    fit: "LastFit | None" = None  # the last one made, until a PRESET
    # By group, if the last FIT had BY. Such a fit leaves the inputs and `fit` as they were.
    group_fits: "dict[str, LastFit]" = field(default_factory=dict)

    @classmethod
    def of(cls, labelled: Mapping[str, Scalar]) -> Self:
        """The defaults, changed by values under labels such as AD and V(1,2)."""
        block = cls()
        block.update(labelled)
        return block

    def update(self, labelled: Mapping[str, Scalar]) -> None:
        for label, value in labelled.items():
            self.set(label, value)

    def set(self, label: str, value: Scalar) -> None:
        """Change one value, under a label such as AD or V(1,2)."""
        self.put(reference(label), [value])

    def copy(self) -> "Block":
        return replace(
            self,
            inputs=self.inputs.copy(),
            results=self.results.copy(),
            uncertain=self.uncertain.copy(),
        )

    def with_results(self, results: Mapping[str, Value]) -> "Block":
        block = self.copy()
        block.results |= results
        return block

    @property
    def model(self) -> Model[Any]:
        return MODELS[self.inputs["MODEL"]]

    def setup(self) -> Setup:
        """The inputs as the frozen records that the science takes."""
        record = partial(record_of, values=self.inputs)
        return Setup(
            system=system_of(self.model, self.inputs),
            populations=record(Populations),
            curves=record(Curves),
            space=record(Space),
        )

    def settle(self) -> None:
        """Work out the results of the last point, if that is still to be done."""
        if self.last_point:
            others = {name: self.results[name] for name in self.results.keys() - POINT_RESULTS}
            self.results, self.last_point = others | self.last_point(), None

    def is_known(self, variable: Variable) -> bool:
        """False for a result that nothing has computed."""
        if variable.name in POINT_RESULTS:
            self.settle()
        return variable.name in self.inputs or variable.name in self.results

    def value(self, variable: Variable) -> Any:
        if not self.is_known(variable):
            return variable.default
        return (self.results if variable.is_result else self.inputs)[variable.name]

    def shape(self, variable: Variable) -> tuple[int, ...]:
        if variable.is_result and variable.shape:
            return (len(self.value(variable)),)
        return variable.shape

    def extent(self, variable: Variable) -> tuple[int, ...]:
        """The part of an array that is in use."""
        if not variable.extent:
            return self.shape(variable)
        # Where no variable counts the rows, they run to the last that has anything in it.
        filled = [place for place, value in enumerate(self.value(variable)) if value]
        rows = max(filled, default=0) // variable.shape[-1] + 1
        return tuple(self.inputs[name] if name else rows for name in variable.extent)

    def read(self, ref: Reference) -> dict[Element, Scalar]:
        """The values referred to, by their subscripts. ALL means the part that is in use."""
        variable, value, shape = ref.variable, self.value(ref.variable), self.shape(ref.variable)
        if not shape:
            return {(): value}
        if variable.follows:
            value = (self.inputs[variable.follows], *value[1:])
        chosen = elements(ref, shape, self.extent(variable))
        return {element: value[position(element, shape)] for element in chosen}

    def put(self, ref: Reference, values: Sequence[Scalar]) -> None:
        """Give the elements referred to one value, or one each. A refusal changes nothing."""
        variable, shape = ref.variable, self.shape(ref.variable)
        paired = self._paired(ref, [checked(variable, value) for value in values])
        new: Value
        if shape:
            flat = list(self.value(variable))
            for element, value in paired.items():
                flat[position(element, shape)] = value
            if variable.follows:
                flat[0] = self.value(variable)[0]
            new = tuple(flat)
        else:
            new = paired[()]
        if variable.is_result:
            self.settle()  # or the last point's results would come later, and undo this
            self.results[variable.name] = new
        else:
            self.inputs[variable.name] = new

    def _paired(self, ref: Reference, values: list[Scalar]) -> dict[Element, Scalar]:
        variable, shape = ref.variable, self.shape(ref.variable)
        chosen = elements(ref, shape, shape)
        if not chosen:
            raise CrawlingError(f"{variable.name} holds no values now")
        if len(values) == 1:
            return dict.fromkeys(chosen, values[0])
        if len(values) < len(chosen) and None in ref.subscripts:
            # A short list for ALL fills the start of a row, or else the part that is in use.
            if ref.subscripts.count(None) == 1:
                rows = math.prod(len(subscript) for subscript in ref.subscripts if subscript)
                chosen = elements(ref, shape, [len(values) // rows] * len(shape))
            else:
                chosen = elements(ref, shape, self.extent(variable))
        if len(values) != len(chosen):
            raise CrawlingError(
                f"{len(values)} values were given for {len(chosen)} elements of {variable.name}"
            )
        return dict(zip(chosen, values, strict=True))
