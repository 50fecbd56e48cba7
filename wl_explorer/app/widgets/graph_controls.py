"""Widgets for a Network, whose terms and true θ are lists. They follow the model both ways."""

from typing import Any

from wl_explorer.app.widgets import controls
from wl_explorer.app.widgets.base import Select, Slider, Ticks, box
from wl_explorer.core.priors import Normal
from wl_explorer.families.network import florentine
from wl_explorer.families.network.model import FLAT, Network, node_facts
from wl_explorer.families.network.terms import DECAYING, possible_terms

FLORENTINE, SIMULATED = "Florentine families", "simulated at the true θ"
_PRIORS = {"uniform, −50 to 50": FLAT} | {f"normal, sd {sd}": Normal(0, sd) for sd in (10, 3, 1)}
_DECAYS = (0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.5, 2.0)
_REACH = {"edges": (-6, 2), "kstar3": (-2, 1), "triangle": (-2, 3), "nodecov": (-0.05, 0.05)}
_SOURCE_HELP = "Moving a true θ replaces the Florentine ties with a simulated graph."


class GraphControls:
    """A tick stands for a term. The decay is that of gwesp and gwdegree alike."""

    def __init__(self, model: Network) -> None:
        self._model, self._syncing = model, False
        decays = [float(t.partition(":")[2]) for t in model.terms if t.startswith(DECAYING)]
        first = decays[0] if decays else 0.5
        options = {f"{decay:g}": decay for decay in sorted({*_DECAYS, first})}
        self._decay = Select(label="Decay of gwesp and gwdegree", options=options, value=first)
        offered = possible_terms(*node_facts(model.param.values()), first)
        self._terms = Ticks(options=list(dict.fromkeys(map(self._key, offered + model.terms))))
        self._prior = Select(label="Prior", options=list(_PRIORS))
        self._source = Select(label="Graph", options=[FLORENTINE, SIMULATED])
        self._nodes = Slider(label="Nodes")
        self._truths: dict[str, Slider] = {}
        self._sliders = box("inline")
        self._read()
        model.param.watch(self._read, ["terms", "true_theta", "nodes", "prior"])
        for widget in self._terms, self._decay, self._prior, self._source, self._nodes:
            widget.param.watch(self._write, "value")

    def main(self) -> list[Any]:
        """The widgets to show at first."""
        if self._model.data is not None:
            return self._of_the_model()
        return [self._sliders, box("group", self._source, controls.help_text(_SOURCE_HELP))]

    def rest(self) -> list[Any]:
        """Those to fold away."""
        if self._model.data is not None:
            return []
        return [*self._of_the_model(), self._nodes, controls.seed_field(self._model.param.seed)]

    def _of_the_model(self) -> list[Any]:
        return [controls.headed("Terms", self._terms), self._decay, self._prior]

    def _key(self, term: str) -> str:
        family, _, argument = term.partition(":")
        return family if family in DECAYING and float(argument) == self._decay.value else term

    def _truth(self, key: str) -> Slider:
        """A term's slider, which starts near the Florentine MLE."""
        if key not in self._truths:
            low, high = _REACH.get(key.partition(":")[0], (-2, 2))
            reach = {"start": low, "end": high, "step": 0.05 if high > 0.5 else 0.002}
            self._truths[key] = Slider(
                label=f"True θ, {key}", value=florentine.MLE.get(key, 0.0), **reach
            )
            self._truths[key].param.watch(self._write, "value")
        return self._truths[key]

    def _read(self, *events: Any) -> None:
        model, self._syncing = self._model, True
        try:
            keys = [self._key(term) for term in model.terms]
            self._terms.options = list(dict.fromkeys([*self._terms.options, *keys]))
            self._terms.value = keys
            self._decay.visible = bool(set(keys) & set(DECAYING))
            name = next((k for k, prior in _PRIORS.items() if prior == model.prior), None)
            self._prior.options = list(_PRIORS) if name else [*_PRIORS, repr(model.prior)]
            self._prior.value = name or repr(model.prior)
            self._source.value = FLORENTINE if model.true_theta is None else SIMULATED
            self._nodes.param.update(
                start=min(4, model.nodes), end=max(40, model.nodes), value=model.nodes
            )
            sliders = [self._truth(key) for key in keys if model.data is None]
            for slider, value in zip(sliders, model.true_theta or (), strict=False):
                reach = {"start": min(slider.start, value), "end": max(slider.end, value)}
                slider.param.update(value=value, **reach)
            if sliders != self._sliders.objects:
                self._sliders.objects = sliders
        finally:
            self._syncing = False

    def _write(self, event: Any) -> None:
        if self._syncing:
            return
        keys = [key for key in self._terms.options if key in (self._terms.value or ())]
        settings: dict[str, Any] = {
            "terms": [f"{key}:{self._decay.value:g}" if key in DECAYING else key for key in keys],
            "prior": _PRIORS.get(self._prior.value, self._model.prior),
        }
        moved = isinstance(event.obj, Slider)
        if self._model.data is None and (moved or self._source.value == SIMULATED):
            truth = [self._truth(key).value for key in keys]
            settings |= {"true_theta": truth, "nodes": round(self._nodes.value)}
        elif self._model.data is None:
            settings |= {"true_theta": None, "nodes": len(florentine.FAMILIES)}
        self._model.param.update(**settings)
