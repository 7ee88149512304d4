"""All the evidence in one weighted fit, with an uncertainty for every angle. The default method.

It is our own, and joins the clues of the papers: the case as placed and the functional axes (Bonfiglio et al. 2024),
the held pose (Vargas-Valencia et al. 2016), the trunk's and shoulder's movements (Ricci et al. 2013) and the joint's
constraint with its heading offset (Laidig et al. 2017). Each of those trusts one clue wholly. Here every mounting and
heading is found by robust least squares, in which a clue counts by the spreads in `trust`, and one that the others
contradict loses its say. Only the N-pose is required; what is missing widens the uncertainty.

`clues` turns steps into residuals, `unknowns` holds the parameters, `solver` fits them, `method` reports the result.
"""

from .method import fit

__all__ = ["fit"]
