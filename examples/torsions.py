"""A Ramachandran map and the rotamers of tryptophan. Draws torsions.png.

The angles are from the Richardson Lab's Top8000: see data/README.md. Pass another CSV
file with the columns phi, psi, chi1 and chi2 to use that. Needs pandas and matplotlib.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from wrapnorm import multivariate_wrapnorm_gen

[path] = sys.argv[1:] or [Path(__file__).parent / "data" / "tryptophan.csv"]
residues = pd.read_csv(path)
backbone, side_chain = residues[["phi", "psi"]], residues[["chi1", "chi2"]]

torsions = multivariate_wrapnorm_gen(a=-180, b=180)
# The default bandwidth suits the sharp helix. A wider one draws calmer contours.
density = torsions.kde(backbone, 3 * torsions.kde(backbone).bandwidth)
rotamers = torsions.fit_mixture(side_chain, 7)
for weight, mu, cov in zip(rotamers.weights, rotamers.mu, rotamers.cov, strict=True):
    chi1, chi2 = map("{:5.0f}° ± {:4.1f}°".format, mu, np.sqrt(np.diag(cov)))
    print(f"{weight:5.1%} at chi1 = {chi1}, chi2 = {chi2}")

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4.5), layout="constrained")
density.plot(backbone, left).set_title("kernel density")
rotamers.plot(side_chain, right, color="C1").set_title("mixture of 7")
for ax in left, right:
    ax.set(aspect=1, xticks=range(-180, 181, 90), yticks=range(-180, 181, 90))
figure.savefig("torsions.png", dpi=90)
