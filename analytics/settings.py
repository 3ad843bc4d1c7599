"""Every choice that changes a number, in one frozen object."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

from analytics.errors import AnalysisError
from analytics.inputs import require_confidence
from analytics.tails.laws import TAILS

MEANS = ("zero", "ew")
SHORTEST_WINDOW = 10
PRESETS = {
    "calibrated": {"mean": "zero", "tail": "student-t"},
    "paper": {"mean": "ew", "tail": "normal"},
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The model's settings. The defaults are the ``calibrated`` preset.

    Attributes:
        confidence: VaR is the loss that is passed with probability ``1 - confidence``.
        exposure_decay: Weight kept per period in the regression; 1 weighs all periods alike.
        variance_decay: Weight kept per period in means, variances and covariances.
        mean: ``"zero"``, or ``"ew"`` to take moments about the exponentially weighted mean.
        tail: ``"student-t"`` (5 degrees of freedom), ``"normal"``, or one learnt from the model's
            past errors: ``"fitted-q"`` (Tsallis) or ``"filtered"`` (the errors themselves).
        residual_market: Purge the market of the other factors. Changes the split, not the total.
        horizon: Periods that the VaR looks ahead.
        window: Periods that the methods with a sample look back; None for their default.
    """

    confidence: float = 0.95
    exposure_decay: float = 0.99
    variance_decay: float = 0.94
    mean: str = "zero"
    tail: str = "student-t"
    residual_market: bool = True
    horizon: int = 1
    window: int | None = None

    def __post_init__(self) -> None:
        require_confidence(self.confidence)
        for name, decay in ("Exposure", self.exposure_decay), ("Variance", self.variance_decay):
            if not 0.5 <= decay <= 1:
                raise AnalysisError(
                    f"{name} decay is {decay:g}. Give a number from 0.5 to 1, such as 0.97."
                )
        require_choice("mean", self.mean, MEANS)
        require_choice("tail", self.tail, TAILS)
        if not isinstance(self.horizon, Integral) or self.horizon < 1:
            raise AnalysisError(
                f"The horizon is {self.horizon}. Give a whole number of periods, 1 or more."
            )
        window = self.window
        if window is not None and (not isinstance(window, Integral) or window < SHORTEST_WINDOW):
            raise AnalysisError(
                f"The window is {window}. Give a whole number of periods, {SHORTEST_WINDOW} or more."
            )

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "Settings":
        """The preset ``"calibrated"`` or ``"paper"``, with the changes that are not None."""
        require_choice("preset", name, PRESETS)
        given = {key: value for key, value in changes.items() if value is not None}
        return cls(**{**PRESETS[name], **given})


def require_choice(what: str, value: str, choices: Any) -> None:
    if value not in choices:
        raise AnalysisError(f"There is no {what} {value!r}. Choose from: {', '.join(choices)}.")
