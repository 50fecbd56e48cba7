"""The sentence above the comparison, which says whether one point is enough, and why."""

from html import escape

from wl_explorer.methods.race import SINGLE_SHOT, RaceSnapshot, Standing
from wl_explorer.methods.wang_landau.verdict import too_many_dimensions
from wl_explorer.plots.styles import LOOKS

_OPENING = (
    "MCMC-MLE simulates at one point, θ₀. Wang–Landau spreads the same work over d particles."
)


def lesson(snapshot: RaceSnapshot | None) -> str:
    """A box of constant height, so that the plots hold still while θ₀ is dragged."""
    failing, words = False, _OPENING
    if snapshot:
        standing = snapshot.standings[SINGLE_SHOT]
        failing = bool(standing.trouble)
        if refusal := too_many_dimensions(snapshot.problem):
            failing, words = False, f"{escape(refusal[0])} Tick a method to add its column."
        elif standing.objection:
            words = (
                "<b>MCMC-MLE does not apply here.</b> It needs the lattice itself, which the noise "
                "hides. The Bayesian methods sample the lattice too, and differ only in the θ step."
            )
        elif failing:
            words = _failure(standing)
        elif snapshot.sample and standing.answer:
            share = snapshot.sample.support(standing.answer.centre[None])[0]
            words = _success(share / len(snapshot.sample.series), standing)
        if doubt := _doubt(snapshot):
            failing, words = True, f"{words}</p><p>{doubt}" if failing else doubt
    kind, role = ("", "alert") if failing else ("well", "note")
    return f'<div class="trouble lesson {kind}" role={role}><div><p>{words}</p></div></div>'


def _doubt(snapshot: RaceSnapshot) -> str:
    doubted = [standing for standing in snapshot.standings.values() if standing.doubts]
    if not doubted:
        return ""
    names = " and ".join(LOOKS[standing.key].label for standing in doubted)
    return f"<b>{names}: approximate, and in doubt here.</b> {escape(doubted[0].doubts[0])}"


def _success(share: float, standing: Standing) -> str:
    kept = f"{share:.0%}" if share >= 0.1 else f"{100 * share:.2g}%"
    return (
        f"<b>From this θ₀, one point is enough{'' if standing.converged else ' so far'}.</b> "
        "Its simulations surround the observed statistics, and at the estimate the weights keep "
        f"{kept} of the sample's worth. Drag θ₀ away, and watch the weights collapse."
    )


def _failure(standing: Standing) -> str:
    cause = standing.trouble[0].split(" Move θ₀")[0]  # the page has its own remedies
    words = f"<b>MCMC-MLE fails from this θ₀.</b> {escape(cause)}"
    if cause == standing.trouble[0]:
        return words
    if standing.answer is None:
        words += " No reweighting of the sample can reach the data."
    else:
        words += " Few simulations at θ₀ look like the data, and those few carry the weight."
    return f"{words} Move θ₀ back, or tick “MCMC-MLE, iterated”."
