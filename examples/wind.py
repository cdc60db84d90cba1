"""Fit wind directions in degrees, and draw them on a polar plot in wind.png.

The 310 directions from Col de la Roa come with pycircstat2. Needs matplotlib too.
"""

import matplotlib.pyplot as plt
import numpy as np
import pycircstat2

from wrapnorm import wrapnorm_gen

compass = wrapnorm_gen(a=0, b=360)
wind = np.degrees(pycircstat2.load_data("wind", "pewsey").to_numpy().ravel())

mu, sigma, _, _ = compass.fit(wind)
fitted = compass(mu, sigma)
errors = 1 / np.sqrt(wind.size * np.array(fitted.fisher_info()))
print(f"mu = {mu:.1f}° ± {errors[0]:.1f}°, sigma = {sigma:.1f}° ± {errors[1]:.1f}°")
print(f"within 45° of north: {fitted.arc_prob(315, 45):.1%}")

density, edges = np.histogram(wind, bins=24, range=(0, 360), density=True)
x = np.linspace(0, 360, 361)
axes = plt.subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
# Square roots make a sector's area, not its length, show its probability.
axes.bar(
    np.radians(edges[:-1]),
    density**0.5,
    np.radians(15),
    align="edge",
    alpha=0.5,
    label="observed",
)
axes.plot(np.radians(x), fitted.pdf(x) ** 0.5, "C1", label="wrapped normal")
axes.set(title="Wind at Col de la Roa", yticks=[])
axes.legend(loc="lower center")
plt.savefig("wind.png", bbox_inches="tight")
