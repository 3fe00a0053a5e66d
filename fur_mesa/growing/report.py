"""What is said of a grown coat: how its run stands, its measures and what was predicted."""

from typing import Any

from fur_mesa import rules
from fur_mesa.bodies.model import BodyModel
from fur_mesa.model import FurModel
from fur_mesa.parameters import STAGED
from fur_mesa.patterns import predict
from fur_mesa.runs.running import status_text


def report_on(model: FurModel) -> dict[str, Any]:
    report = {"ticks": model.ticks, "status": status_text(model), "white": model.white}
    if isinstance(model, BodyModel):
        report |= {"body": model.body.shape.name, "size": model.size}
    else:
        report |= vars(model.describe())
    if model.stages:
        report["stage"] = f"{model.stage} of {len(model.stages) + 1}"
    if rule := rules.label_of(model):
        report["rule"] = rule
    if isinstance(model, BodyModel):
        return report
    if rule:
        return report | _no_prediction("predict assumes NetLogo's rule")
    first = model.settings()
    try:
        said = predict(**{name: first[name] for name in STAGED})
    except ValueError:  # such as radii past the limit, which a small world cuts short
        return report | {"predicted_kind": None}
    if model.stages:
        return report | _no_prediction("predict is for one stage", said.balance)
    start = "a half-white start"
    if (density := first["initial_density"]) != 50:
        start += f" (this one is {density}% white)"
    return report | _prediction(said.kind, said.wavelength, said.orientation, said.balance, start)


def _no_prediction(reason: str, balance: float | None = None) -> dict[str, Any]:
    return _prediction(None, None, None, balance, f"nothing, as {reason}")


def _prediction(*values: Any) -> dict[str, Any]:
    names = "predicted_kind predicted_wavelength predicted_orientation balance_ratio predicted_for"
    return dict(zip(names.split(), values, strict=True))
