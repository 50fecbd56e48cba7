"""A Network's settings in the shape that widgets need: one number for each slider."""

from typing import Any

import param

from wl_explorer.kernels.ties import TERMS
from wl_explorer.models.florentine import FAMILIES, MLE
from wl_explorer.models.network import NODES, PRIOR_LIMIT, Network

FLORENTINE, SIMULATED = "Florentine families", "simulated at the true θ"


def _true_value(term: str, soft: tuple[float, float]) -> Any:
    bounds = (-PRIOR_LIMIT, PRIOR_LIMIT)
    return param.Number(
        MLE[term], bounds=bounds, softbounds=soft, step=0.05, label=f"True θ, {term}"
    )


class GraphSettings(param.Parameterized):
    """Kept in step with the model, both ways. The true θ starts near the Florentine MLE."""

    source: Any = param.Selector(
        objects=[FLORENTINE, SIMULATED],
        label="Graph",
        doc="Moving a true θ replaces the Florentine ties with a graph simulated at that θ.",
    )
    terms = param.ListSelector(default=list(TERMS), objects=list(TERMS), label="Terms")
    nodes = param.Integer(len(FAMILIES), bounds=NODES, softbounds=(4, 40), label="Nodes")
    edges = _true_value("edges", (-6, 2))
    kstar2 = _true_value("kstar2", (-2, 2))
    kstar3 = _true_value("kstar3", (-2, 1))
    triangle = _true_value("triangle", (-2, 3))

    def __init__(self, model: Network) -> None:
        super().__init__()
        self._model, self._syncing = model, False
        self._read()
        model.param.watch(self._read, ["terms", "true_theta", "nodes"])
        self.param.watch(self._write, ["source", "terms", "nodes", *TERMS])

    def _read(self, *events: Any) -> None:
        model = self._model
        truth = dict(zip(model.terms, model.true_theta or (), strict=False))
        source = FLORENTINE if model.true_theta is None else SIMULATED
        terms = [term for term in model.terms if term in TERMS]
        self._sync(self, source=source, terms=terms, nodes=model.nodes, **truth)

    def _write(self, *events: Any) -> None:
        if self._syncing:
            return
        terms = [term for term in TERMS if term in self.terms]
        if self._model.data is not None:
            self._sync(self._model, terms=terms)
        elif self.source == SIMULATED or any(e.name not in ("source", "terms") for e in events):
            truth = [getattr(self, term) for term in terms]
            self._sync(self._model, terms=terms, true_theta=truth, nodes=self.nodes)
        else:
            self._sync(self._model, terms=terms, true_theta=None, nodes=len(FAMILIES))
        self._read()

    def _sync(self, target: param.Parameterized, **values: Any) -> None:
        if not self._syncing:
            self._syncing = True
            try:
                target.param.update(**values)
            finally:
                self._syncing = False
