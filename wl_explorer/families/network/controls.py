"""A network's terms and true θ are lists. Here they are settings that widgets can show."""

from typing import Any

import param

from wl_explorer.core.priors import Normal
from wl_explorer.families.family import Control, Controls
from wl_explorer.families.network import florentine
from wl_explorer.families.network.model import FLAT, Network, nodes_of
from wl_explorer.families.network.specification import possible_terms

DECAYING = ("gwesp", "gwdegree")
FLORENTINE, SIMULATED = "Florentine families", "simulated at the true θ"
_PRIORS = {"uniform, −50 to 50": FLAT} | {f"normal, sd {sd}": Normal(0, sd) for sd in (10, 3, 1)}
_DECAYS = (0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.5, 2.0)
_REACH = {"edges": (-6, 2), "kstar3": (-2, 1), "triangle": (-2, 3), "nodecov": (-0.05, 0.05)}
_SOURCE_HELP = "Moving a true θ replaces the Florentine ties with a simulated graph."


class _Choices(param.Parameterized):
    terms: Any = param.ListSelector(label="Terms")
    decay: Any = param.Selector(label="Decay of gwesp and gwdegree")
    prior: Any = param.Selector(label="Prior")
    source: Any = param.Selector(objects=[FLORENTINE, SIMULATED], label="Graph")
    nodes = param.Integer(len(florentine.FAMILIES), label="Nodes")


class _Truth(param.Parameterized):
    value = param.Number()


class NetworkControls(Controls):
    """They follow the model both ways. The decay is that of gwesp and gwdegree alike."""

    def __init__(self, model: Network) -> None:
        super().__init__(model)
        self.choices, self.truths, self._syncing = _Choices(), dict[str, _Truth](), False
        decays = [float(t.partition(":")[2]) for t in model.terms if t.startswith(DECAYING)]
        first, settings = decays[0] if decays else 0.5, self.choices.param
        settings.decay.objects = {f"{decay:g}": decay for decay in sorted({*_DECAYS, first})}
        self.choices.decay = first
        offered = possible_terms(nodes_of(model.param.values()), first)
        settings.terms.objects = list(dict.fromkeys(map(self._key, offered)))
        self._read()
        model.param.watch(self._read, ["terms", "true_theta", "nodes", "prior"])
        settings.watch(self._write, ["terms", "decay", "prior", "source", "nodes"])

    def main(self) -> list[Control | str]:
        if self.model.data is not None:
            return self._of_the_model()
        sliders = [Control(self._truth(key).param.value) for key in self.choices.terms]
        return [*sliders, Control(self.choices.param.source, help=_SOURCE_HELP)]

    def rest(self) -> list[Control | str]:
        if self.model.data is not None:
            return []
        return [
            *self._of_the_model(),
            *map(Control, (self.choices.param.nodes, self.model.param.seed)),
        ]

    def _of_the_model(self) -> list[Control | str]:
        decay = ["decay"] * bool(set(self.choices.terms) & set(DECAYING))
        return [Control(self.choices.param[name]) for name in ("terms", *decay, "prior")]

    def _key(self, term: str) -> str:
        family, _, argument = term.partition(":")
        return family if family in DECAYING and float(argument) == self.choices.decay else term

    def _truth(self, key: str) -> _Truth:
        """A term's true θ, which starts near the Florentine MLE."""
        if key not in self.truths:
            self.truths[key] = truth = _Truth(value=florentine.MLE.get(key, 0.0))
            slider, reach = truth.param.value, _REACH.get(key.partition(":")[0], (-2, 2))
            slider.label, slider.softbounds = f"True θ, {key}", reach
            slider.step = 0.05 if reach[1] > 0.5 else 0.002
            truth.param.watch(self._write, "value")
        return self.truths[key]

    def _read(self, *events: Any) -> None:
        model, settings, self._syncing = self.model, self.choices.param, True
        try:
            keys = [self._key(term) for term in model.terms]
            prior = next(
                (k for k, each in _PRIORS.items() if each == model.prior), repr(model.prior)
            )
            for parameter, values in (settings.terms, keys), (settings.prior, [*_PRIORS, prior]):
                if not {*values} <= {*parameter.objects}:
                    parameter.objects = list(dict.fromkeys([*parameter.objects, *values]))
            settings.nodes.softbounds = min(4, model.nodes), max(40, model.nodes)
            source = FLORENTINE if model.true_theta is None else SIMULATED
            settings.update(terms=keys, prior=prior, source=source, nodes=model.nodes)
            for truth, value in zip(map(self._truth, keys), model.true_theta or (), strict=False):
                low, high = truth.param.value.softbounds
                truth.param.value.softbounds = min(low, value), max(high, value)
                truth.value = value
        finally:
            self._syncing = False

    def _write(self, event: Any) -> None:
        if self._syncing:
            return
        choices, simulates = self.choices, self.model.data is None
        keys = [key for key in choices.param.terms.objects if key in (choices.terms or ())]
        settings: dict[str, Any] = {
            "terms": [f"{key}:{choices.decay:g}" if key in DECAYING else key for key in keys],
            "prior": _PRIORS.get(choices.prior, self.model.prior),
        }
        if simulates and (event.name in ("value", "nodes") or choices.source == SIMULATED):
            truth = [self._truth(key).value for key in keys]
            settings |= {"true_theta": truth, "nodes": choices.nodes}
        elif simulates:
            settings |= {"true_theta": None, "nodes": len(florentine.FAMILIES)}
        self.model.param.update(**settings)
