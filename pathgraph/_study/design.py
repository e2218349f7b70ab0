"""The options that describe a study's design, and the checks that need no data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal, TypeAlias

from pathgraph._messages import check_choice, check_count, check_name
from pathgraph._study.formula import Model, Weights, in_words
from pathgraph._study.labels import label_text, several
from pathgraph.errors import FileFormatError, InputError

Normalize: TypeAlias = bool | Literal["auto"]
Label: TypeAlias = str | int | float | bool

_DIFFERENT_COLUMNS = [
    *((option, "groupby") for option in ("sample_key", "split_by", "interaction", "random_effect")),
    *((option, "interaction") for option in ("sample_key", "split_by", "random_effect")),
    ("random_effect", "split_by"),
]


@dataclass(frozen=True)
class Study:
    """The design options that every tool shares. `pathgraph.tl.graph_test` documents them.

    A tool has a keyword for each field, and hands them over with `Study.of(locals())`. Only `_study` reads them.
    """

    groupby: str | None
    """None with `design`, and for signatures and lists, which are contrasts already. `group` picks some of those."""
    group: Label | Iterable[Label] | None = None
    reference: Label | None = None
    covariates: str | Iterable[str] | None = None
    sample_key: str | None = None
    split_by: str | None = None
    min_cells: int = 10
    normalize: Normalize = "auto"
    layer: str | None = None
    use_raw: bool = False
    trend: bool = False
    interaction: str | None = None
    interaction_reference: Label | None = None
    design: str | None = None
    contrast: Weights | None = None
    random_effect: str | None = None
    model: Model | None = None
    """The formula's matrix. A stored run brings its own, so that a formula from a file is never evaluated."""

    def __post_init__(self) -> None:
        check_choice("normalize", self.normalize, ("auto", True, False))
        check_choice("trend", self.trend, (False, True))
        check_count("min_cells", self.min_cells, 1)
        for name in ("group", "covariates"):  # An iterator could be read only once.
            object.__setattr__(self, name, several(getattr(self, name)))
        if not self.has_samples:
            self._check_no_design()
            return
        for name in several(self.covariates):
            if not isinstance(name, str):
                raise InputError(f"A column of obs is named by text; got {type(name).__name__}.")
        if not isinstance(self.groupby, str | None):
            raise InputError(f"A column of obs is named by text; got {type(self.groupby).__name__}.")
        for option in ("sample_key", "split_by", "interaction", "random_effect"):
            check_name(option, getattr(self, option))
        self._check_together()

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> "Study":
        """Return the study that a tool's arguments describe."""
        return cls(**{name: arguments[name] for name in KEYWORDS})

    @property
    def has_samples(self) -> bool:
        """Whether the rows are samples or cells, and not contrasts that were made elsewhere."""
        return self.groupby is not None or self.design is not None

    @property
    def two_groups(self) -> bool:
        """Whether each comparison sets one group against another."""
        return not (self.trend or self.interaction or self.design)

    def _given(self, names: Iterable[str]) -> list[str]:
        """Return the options that are not at their defaults."""
        values = {name: getattr(self, name) for name in names}
        return [name for name, value in values.items() if several(value) != several(getattr(Study, name, None))]

    def _check_no_design(self) -> None:
        if self.contrast is not None:
            raise InputError('contrast names a coefficient of a formula, and needs one, such as design="~ sex * dose".')
        given = self._given(name for name in KEYWORDS if name not in ("group", "layer", "normalize"))
        if self.normalize is True:
            given.append("normalize")
        if given:
            raise InputError(
                f"These options describe samples, and need a groupby: {', '.join(given)}. For samples, name the "
                "column of groups with groupby. For signatures, whose contrasts are made already, leave them out."
            )

    def _check_together(self) -> None:
        if self.design is not None:
            given = self._given(["groupby", "group", "reference", "trend", "interaction", "interaction_reference"])
            if given:
                raise InputError(
                    f"design and contrast state the whole question, so they exclude {' and '.join(given)}. Give "
                    "either a formula with its contrast, or groupby with its options."
                )
        elif self.contrast is not None:
            raise InputError(
                "contrast names a coefficient of a formula, so it needs design and excludes groupby. With groupby, "
                "name the groups with group and reference."
            )
        if self.trend and self.interaction is not None:
            raise InputError(
                "trend and interaction exclude each other. To ask whether a slope differs between groups, give a "
                f'formula: design="~ `{self.interaction}` * `{self.groupby}`", with the contrast of their product.'
            )
        given = self._given(["group", "reference"]) if self.trend else []
        if given:
            raise InputError(
                f"trend=True fits one slope to all samples, so it excludes {' and '.join(given)}. To compare two "
                "values, leave out trend. To use only some values, take those samples first."
            )
        if self.interaction is None and self.interaction_reference is not None:
            raise InputError("interaction_reference names a level of interaction, and needs that column to be named.")
        for one, other in _DIFFERENT_COLUMNS:
            if getattr(self, one) is not None and getattr(self, one) == getattr(self, other):
                raise InputError(f"{one} and {other} are both {getattr(self, one)!r}: they must be different columns.")
        if self.random_effect in self.covariate_names:
            raise InputError(
                f"{self.random_effect!r} is both the random_effect and one of the covariates, which exclude each "
                "other. Keep it as a covariate if every donor is in both groups, and otherwise as the random_effect."
            )

    @property
    def covariate_names(self) -> list[str]:
        """The covariates, each once."""
        return list(dict.fromkeys(several(self.covariates)))

    @property
    def columns(self) -> list[str]:
        """All columns of `obs` that are read."""
        names = [self.groupby, self.sample_key, self.split_by, *self.covariate_names]
        names += [self.interaction, self.random_effect, *(self.model.columns if self.model else ())]
        return list(dict.fromkeys(name for name in names if name is not None))

    def params(self) -> dict[str, Any]:
        """Return the options as plain values, with '' for one that was not given."""
        plain = {name: "" if getattr(self, name) is None else getattr(self, name) for name in KEYWORDS}
        plain |= {name: label_text(getattr(self, name)) for name in ("reference", "interaction_reference")}
        plain |= {"group": [label_text(name) for name in several(self.group)], "covariates": self.covariate_names}
        return plain | {"contrast": "" if self.contrast is None else in_words(self.contrast)}

    @classmethod
    def from_run(cls, params: Mapping[str, Any], model: Mapping[str, Any] | None) -> "Study":
        """Return the study of a stored run. Those of earlier versions lack the later options."""
        given = {name: params[name] for name in KEYWORDS if params.get(name, "") != ""}
        if "design" in given and model is None:
            raise FileFormatError("This run has lost the matrix of its formula. Run it again.")
        return cls(given.pop("groupby", None), **given, model=None if model is None else Model.from_stored(model))


KEYWORDS = [field.name for field in fields(Study) if field.name != "model"]
