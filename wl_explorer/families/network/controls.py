"""A network's terms and true θ are lists. Here they are settings that widgets can show."""

import re
from typing import Any

import param

from wl_explorer.core.errors import InputError
from wl_explorer.core.priors import Normal
from wl_explorer.families.family import Control, Controls
from wl_explorer.families.network import florentine
from wl_explorer.families.network.model import FLAT, Network, nodes_of
from wl_explorer.families.network.specification import make_terms, possible_terms, term_list

DECAYING = ("gwesp", "gwdsp", "gwdegree", "gwidegree", "gwodegree")
_WITH_DECAY = re.compile(rf"({'|'.join(DECAYING)}):([0-9]*\.?[0-9]+)")
FLORENTINE, SIMULATED = "Florentine families", "simulated at the true θ"
_PRIORS = {"uniform, −50 to 50": FLAT} | {f"normal, sd {sd}": Normal(0, sd) for sd in (10, 3, 1)}
_DECAYS = (0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.5, 2.0)
_REACH = {"edges": (-6, 2), "kstar3": (-2, 1), "triangle": (-2, 3), "nodecov": (-0.05, 0.05)}
_SOURCE_HELP = "Moving a true θ replaces the Florentine ties with a simulated graph."
_TYPING_HELP = "As in edges, gwesp:0.5, or as in R's ergm. Enter applies them."


class _Choices(param.Parameterized):
    terms: Any = param.ListSelector(label="Terms")
    typed = param.String(label="Or type the terms")
    decay: Any = param.Selector(
        objects={f"{decay:g}": decay for decay in _DECAYS}, default=0.5, label="Decay of gw terms"
    )
    prior: Any = param.Selector(label="Prior")
    source: Any = param.Selector(objects=[FLORENTINE, SIMULATED], label="Graph")
    nodes = param.Integer(len(florentine.FAMILIES), label="Nodes")


class _Truth(param.Parameterized):
    value = param.Number()


class NetworkControls(Controls):
    """They follow the model both ways. The ticked gw terms share one decay."""

    def __init__(self, model: Network) -> None:
        super().__init__(model)
        self.choices, self.truths, self._syncing = _Choices(), dict[str, _Truth](), False
        settings = self.choices.param
        offered = possible_terms(nodes_of(model.param.values()), self.choices.decay)
        settings.terms.objects = list(dict.fromkeys(map(self._key, offered)))
        self._read()
        model.param.watch(self._read, ["terms", "true_theta", "nodes", "prior"])
        settings.watch(self._write, ["terms", "decay", "prior", "source", "nodes"])
        settings.watch(self._type, "typed")

    def main(self) -> list[Control | str]:
        if self.model.data is not None:
            return self._of_the_model()
        sliders = [Control(truth.param.value) for truth in self._truths(self.model.terms)]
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
        ticks, *rest = (Control(self.choices.param[name]) for name in ("terms", *decay, "prior"))
        return [ticks, Control(self.choices.param.typed, help=_TYPING_HELP), *rest]

    def _key(self, term: str) -> str:
        found = _WITH_DECAY.fullmatch(term)
        return found[1] if found and float(found[2]) == self.choices.decay else term

    def _truths(self, terms: list[str]) -> list[_Truth]:
        """One for each parameter. If the terms cannot be used, the run says why."""
        nodes = nodes_of(self.model.param.values() | {"nodes": self.choices.nodes})
        try:
            names = list(make_terms(terms, nodes))
        except InputError:
            names = terms
        return [self._truth(self._key(name)) for name in names]

    def _truth(self, key: str) -> _Truth:
        """A parameter's true θ, which starts near the Florentine MLE."""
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
            decays = [float(found[2]) for found in map(_WITH_DECAY.fullmatch, model.terms) if found]
            if decays and self.choices.decay not in decays:
                settings.decay.objects = {f"{d:g}": d for d in sorted({*_DECAYS, decays[0]})}
                self.choices.decay = decays[0]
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
            if not events or any(event.name == "terms" for event in events):
                self.choices.typed = " + ".join(model.terms)
            truths = self._truths(model.terms) if model.data is None else []
            for truth, value in zip(truths, model.true_theta or (), strict=False):
                low, high = truth.param.value.softbounds
                truth.param.value.softbounds = min(low, value), max(high, value)
                truth.value = value
        finally:
            self._syncing = False

    def _type(self, event: Any) -> None:
        """Raises InputError, and leaves the model as it was, if the terms cannot be used."""
        if not self._syncing:
            terms = term_list(event.new)
            make_terms(terms, nodes_of(self.model.param.values()))
            self._apply(terms, False)

    def _write(self, *events: Any) -> None:
        if not self._syncing:
            choices, changed = self.choices, {event.name for event in events}
            ticked = choices.terms or ()
            # A true θ's slider must not reorder terms that were typed.
            order = choices.param.terms.objects if "terms" in changed else ticked
            terms = [f"{k}:{choices.decay:g}" if k in DECAYING else k for k in order if k in ticked]
            self._apply(terms, bool(changed & {"value", "nodes"}))

    def _apply(self, terms: list[str], must_simulate: bool) -> None:
        choices, simulates = self.choices, self.model.data is None
        settings: dict[str, Any] = {
            "terms": terms,
            "prior": _PRIORS.get(choices.prior, self.model.prior),
        }
        if simulates and (must_simulate or choices.source == SIMULATED):
            truth = [each.value for each in self._truths(terms)]
            settings |= {"true_theta": truth, "nodes": choices.nodes}
        elif simulates:
            settings |= {"true_theta": None, "nodes": len(florentine.FAMILIES)}
        self.model.param.update(**settings)
