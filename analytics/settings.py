"""Every choice that changes a number, in one frozen object."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

from analytics.errors import AnalysisError
from analytics.inputs import require_confidence
from analytics.tails.laws import TAILS

ESTIMATORS = ("plain", "refined")
MEANS = ("zero", "ew")
SHORTEST_WINDOW = 10
PRESETS = {
    "calibrated": {"mean": "zero", "tail": "student-t"},
    "paper": {"mean": "ew", "tail": "normal"},
    "refined": {"mean": "zero", "tail": "student-t", "estimator": "refined"},
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Every choice that changes a number. The defaults are the ``calibrated`` preset.

    A period is the step between two rows of the returns, such as a day or a week. All arguments are
    given by keyword, and can be read back as attributes.

    Parameters
    ----------
    confidence : float, default 0.95
        VaR is the loss that is passed with probability ``1 - confidence``. It lies strictly between
        0.5 and 1.
    exposure_decay : float, default 0.99
        The weight that a return keeps in the regression as it grows one period older, from 0.5 to
        1. With 1, all periods weigh alike.
    variance_decay : float, default 0.94
        The same for means, variances and covariances.
    mean : {"zero", "ew"}, default "zero"
        Whether moments are taken about zero or about the exponentially weighted mean.
    tail : {"student-t", "normal", "fitted-q", "filtered"}, default "student-t"
        The law of returns in standard deviations. Student's t has 5 degrees of freedom. The last
        two are learnt from the model's past errors, as a Tsallis law or as the errors themselves;
        Student's t stands in until there are at least 100 errors.
    residual_market : bool, default True
        Whether to purge the market of the other factors. This changes the split of VaR, and not the
        total.
    horizon : int, default 1
        The number of periods that VaR looks ahead. A one-period loss becomes
        ``1 - (1 - loss) ** sqrt(horizon)``.
    window : int, optional
        The number of periods, 10 or more, that the methods with a sample look back. By default 500.
    estimator : {"plain", "refined"}, default "plain"
        ``"plain"`` weights the periods' returns by the two decays. ``"refined"`` takes exposures
        and variances from daily returns where it has them, and reacts most when the market falls.
        Its moments are always about zero, so ``mean`` sets only its expected return.

    Raises
    ------
    AnalysisError
        If a value is out of range or is not one of the choices.
    """

    confidence: float = 0.95
    exposure_decay: float = 0.99
    variance_decay: float = 0.94
    mean: str = "zero"
    tail: str = "student-t"
    residual_market: bool = True
    horizon: int = 1
    window: int | None = None
    estimator: str = "plain"

    def __post_init__(self) -> None:
        require_confidence(self.confidence)
        for name, decay in ("Exposure", self.exposure_decay), ("Variance", self.variance_decay):
            if not 0.5 <= decay <= 1:
                raise AnalysisError(
                    f"{name} decay is {decay:g}. Give a number from 0.5 to 1, such as 0.97."
                )
        require_choice("mean", self.mean, MEANS)
        require_choice("tail", self.tail, TAILS)
        require_choice("estimator", self.estimator, ESTIMATORS)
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
        """Make the settings of a named preset.

        Parameters
        ----------
        name : {"calibrated", "paper", "refined"}
            ``"calibrated"`` has a zero mean and a Student-t tail. ``"paper"`` has the weighted mean
            and the normal tail of Hallerbach and Menkveld. ``"refined"`` is ``"calibrated"`` with
            the refined estimator.
        **changes
            Settings that replace the preset's. A value of None is ignored.

        Returns
        -------
        Settings

        Raises
        ------
        AnalysisError
            If there is no such preset, or a value is out of range.

        Examples
        --------
        >>> Settings.preset("paper", confidence=0.99).tail
        'normal'
        """
        require_choice("preset", name, PRESETS)
        given = {key: value for key, value in changes.items() if value is not None}
        return cls(**{**PRESETS[name], **given})


def require_choice(what: str, value: str, choices: Any) -> None:
    if value not in choices:
        raise AnalysisError(f"There is no {what} {value!r}. Choose from: {', '.join(choices)}.")
