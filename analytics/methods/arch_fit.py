"""Fitting a GARCH model with Student's t, through the ``arch`` package."""

import numpy as np

from analytics.arrays import Array


def fit_garch(
    returns: Array, *, centred: bool, asymmetric: bool = False
) -> tuple[dict[str, float], Array] | None:
    """The parameters under arch's names and each period's variance, both in the returns' units.

    None if the returns never change or the optimiser fails.
    """
    from arch import arch_model  # slow to import, and only the GARCH methods need it

    if returns.min() == returns.max():
        return None
    # The optimiser is reliable only on numbers of about unit size.
    scale = float(returns.std())
    model = arch_model(
        returns / scale,
        mean="constant" if centred else "zero",
        o=1 if asymmetric else 0,
        dist="t",
        rescale=False,
    )
    with np.errstate(all="ignore"):
        result = model.fit(disp="off", show_warning=False)
    if result.convergence_flag or not np.isfinite(result.params).all():
        return None
    found = {str(name): float(value) for name, value in result.params.items()}
    found |= {"mu": found.get("mu", 0) * scale, "omega": found["omega"] * scale**2}
    return found, (np.asarray(result.conditional_volatility) * scale) ** 2
