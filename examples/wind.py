"""Draw wind directions with their kernel density and a fitted mixture, in wind.png.

The 310 directions from Col de la Roa come with pycircstat2. Needs matplotlib too.
"""

import matplotlib.pyplot as plt
import numpy as np
import pycircstat2

from wrapnorm import wrapnorm_gen

compass = wrapnorm_gen(a=0, b=360)
wind = np.degrees(pycircstat2.load_data("wind", "pewsey").to_numpy().ravel())

density = compass.kde(wind)
mixture = compass.fit_mixture(wind, components=[1, 2])
print(mixture)
print(f"within 45° of north: {mixture.arc_prob(315, 45):.1%}")

figure = plt.figure(figsize=(8, 3.4), layout="constrained")
rose = figure.add_subplot(1, 5, (1, 2), projection="polar")
density.plot(wind, rose)
mixture.plot(ax=rose)

# The same on a line, with the cut moved to the south.
signed, line = wrapnorm_gen(a=-180, b=180), figure.add_subplot(1, 5, (3, 5))
signed.kde(wind).plot(wind, line)
signed.mixture(mixture.mu, mixture.sigma, mixture.weights).plot(ax=line)
line.legend(line.lines, ["kernel density", f"mixture of {mixture.mu.size}"])
line.set(
    xlabel="wind at Col de la Roa, degrees from north", xticks=range(-180, 181, 90)
)
figure.savefig("wind.png", dpi=90)
