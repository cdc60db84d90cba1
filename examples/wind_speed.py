"""A wind rose of direction and speed, from simulated records. Draws wind-speed.png.

Needs pandas and matplotlib.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from wrapnorm import multivariate_wrapnorm_gen

wind = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf], seed=0)
climate = wind.mixture(
    [[350, 14], [200, 8]], [[[500, 35], [35, 10]], [[1200, 0], [0, 4]]]
)
# A station reports tens of degrees and whole knots.
direction, speed = climate.rvs(3000).T
records = pd.DataFrame({"direction": direction.round(-1), "knots": speed.round()})

density = wind.kde(records)
print("bandwidth in degrees and knots:", density.bandwidth.round(1))

figure = plt.figure(figsize=(4.5, 4.5), layout="constrained")
density.plot(records, figure.add_subplot(projection="polar"))
figure.savefig("wind-speed.png", dpi=90)
