"""Exact answers to compare the filter with, in degrees."""

import mpmath as mp
import numpy as np

CELLS = 720
GRID = np.arange(CELLS) * 360 / CELLS


def _wrapped(offsets, sigma):
    z = (offsets[..., None] + 360 * np.arange(-6, 7)) / sigma
    return np.exp(-z * z / 2).sum(axis=-1) / sigma / np.sqrt(2 * np.pi)


def on_a_grid(readings, noise, drift, outliers, jumps):
    """Bayes's rule with no rate. Return the filtered and the smoothed first moments,
    the outlier probabilities and the log-likelihood."""
    kernel = np.fft.rfft(_wrapped(GRID, drift)) * 360 / CELLS * np.exp(-jumps)
    kernel[0] = 1
    sound = _wrapped(readings[:, None] - GRID, noise)
    likelihoods = np.nan_to_num((1 - outliers) * sound + outliers / 360, nan=1)

    def predictions(rows):
        belief = np.full(CELLS, 1 / CELLS)
        for row in rows:
            yield belief
            belief = belief * row / (belief @ row)
            belief = np.fft.irfft(np.fft.rfft(belief) * kernel).clip(1e-300)

    earlier = np.array(list(predictions(likelihoods)))
    later = np.array(list(predictions(likelihoods[::-1])))[::-1]
    filtered, smoothed = earlier * likelihoods, earlier * likelihoods * later
    moments = [
        x @ np.exp(1j * np.radians(GRID)) / x.sum(1) for x in (filtered, smoothed)
    ]
    outlier_prob = outliers / 360 * (earlier * later).sum(1) / smoothed.sum(1)
    return *moments, outlier_prob, np.log(filtered.sum(axis=1)).sum()


@mp.workdps(120)
def on_a_line(times, readings, noise, drift, rate_sigma, rate_time):
    """Condition the joint normal distribution, as a Kalman smoother does.

    Return the angle's means and sigmas, the rate's means, and the log-likelihood.
    """
    t, tau, vague = [mp.mpf(x) - times[0] for x in times], mp.mpf(rate_time), 10**24

    def of_angles(a, b):
        decays = mp.exp(-a / tau) + mp.exp(-b / tau) - mp.exp(-abs(a - b) / tau) - 1
        turning = rate_sigma**2 * tau * (2 * min(a, b) + tau * decays)
        return vague + drift**2 * min(a, b) + turning

    def of_rate(a, b):
        before = mp.exp(-max(a - b, 0) / tau) - mp.exp(-a / tau)
        return rate_sigma**2 * tau * (before + 1 - mp.exp(-max(b - a, 0) / tau))

    angles = mp.matrix([[of_angles(a, b) for b in t] for a in t])
    rates = mp.matrix([[of_rate(a, b) for b in t] for a in t])
    total, y = angles + noise**2 * mp.eye(len(t)), mp.matrix(list(readings))
    pull = total**-1 * y
    spread = angles - angles * total**-1 * angles
    loglik = -((y.T * pull)[0] + mp.log(mp.det(2 * mp.pi * total))) / 2
    loglik += mp.log(mp.sqrt(2 * mp.pi * vague) / 360)  # the start is uniform
    sigmas = [mp.sqrt(spread[i, i]) for i in range(len(t))]
    columns = list(angles * pull), sigmas, list(rates * pull)
    return *(np.array(column, float) for column in columns), float(loglik)
