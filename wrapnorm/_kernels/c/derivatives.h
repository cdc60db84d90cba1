/* Derivatives of the density f; spread.h has the map of regions.

   h_j = sigma^j (d/dmu)^j f / f for j = 1 to 4. For the Gaussian series that is the
   weighted mean of the Hermite polynomial He_j(z) over the images (DLMF 18.5.5), so
   it never becomes 0/0. The heat equation df/dsigma = sigma (d/dmu)^2 f turns these
   into the derivatives by sigma. docs/accuracy.md gives the worst measured errors. */
#pragma once

#include "density.h"

struct hermite {
    double h1, h2, h3, h4;
};

/* Add weight * z^j to sums[j - 2]. An image of no weight may have an infinite z. */
INLINE void add_powers(double *sums, double weight, double z)
{
    z = weight > 0 ? z : 0;
    double square = weight * z * z;
    sums[0] += square;
    sums[1] += square * z;
    sums[2] += square * z * z;
}

INLINE struct hermite gaussian_hermite(struct point p, double turn)
{
    double d = fabs(p.offset), share = 1 / (1 + p.images);
    double near = 1, far = 1, turns = 0, sums[3] = {0, 0, 0};
    UNROLL for (int k = 1; k <= GAUSSIAN_TERMS; k++) {
        near *= p.near;
        far *= p.far;
        p.near *= p.decay;
        p.far *= p.decay;
        turns = mad(k, far - near, turns);
        add_powers(sums, near, per_sigma(d - k * turn, p));
        add_powers(sums, far, per_sigma(d + k * turn, p));
    }
    add_powers(sums, 1, per_sigma(d, p));
    /* Average first: opposite the mode this is 0 even where each z overflows. */
    double h1 = per_sigma(mad(turns * share, turn, d), p);
    double h2 = mad(sums[0], share, -1);
    return (struct hermite){h1, h2, mad(sums[1], share, -3 * h1),
                            mad(sums[2], share, mad(-6, h2, -3))};
}

/* rho = exp(-2 pi^2 t^2), t = sigma / turn. The derivatives are proportional to it,
   and rounding an exponent near 700 would cost three digits. So split t into a head
   short enough to make its part of the exponent exact, and the rest. */
INLINE double precise_rho(double sigma, double turn)
{
    sigma = at_most(sigma, turn * (FLAT_FROM / (2 * PI)));
    double head = leading_bits(sigma * (1 / turn), 17);
    double rest = less_turns(sigma, head, turn) * (1 / turn);
    double tail = mad(TWO_PI_SQUARED_TAIL, head * head, 2 * PI * PI * rest * (2 * head + rest));
    return exp_gradual(-TWO_PI_SQUARED_HEAD * head * head, -tail);
}

INLINE struct hermite theta_hermite(struct point p, double rho, double turn)
{
    double d = fabs(p.offset), radians = p.radians;
    double amplitude[THETA_TERMS], cosines[THETA_TERMS], sines[THETA_TERMS];
    double sine = half_sin(d, turn), cosine = half_cos(d, turn);
    double full_cosine = (cosine - sine) * (cosine + sine), sums[5] = {0, 0, 0, 0, 0};
    amplitudes(radians < UNIFORM_FROM ? rho : 0, THETA_TERMS, amplitude);
    amplitude[0] = 2 * rho; /* negligible beside 1, but not by itself */
    multiples(1, full_cosine, full_cosine, THETA_TERMS, cosines);
    multiples(0, 2 * sine * cosine, full_cosine, THETA_TERMS, sines);
    UNROLL for (int k = THETA_TERMS; k > 0; k--) {
        double even = amplitude[k - 1] * cosines[k - 1], odd = amplitude[k - 1] * sines[k - 1];
        sums[0] += even;
        sums[1] = mad(k, odd, sums[1]);
        sums[2] = mad(-k * k, even, sums[2]);
        sums[3] = mad(-k * k * k, odd, sums[3]);
        sums[4] = mad(k * k * k * k, even, sums[4]);
    }
    double first = radians / (1 + sums[0]), square = radians * radians;
    return (struct hermite){sums[1] * first, sums[2] * (first * radians),
                            sums[3] * (first * square), sums[4] * (first * radians * square)};
}

INLINE void derivative_loop(const struct block *b, enum series series, bool score_only)
{
    const double *sigma = b->in[2];
    double turn = b->turn, rho[BLOCK];
    double *out1 = b->out[0], *out2 = b->out[1], *out3 = b->out[2], *out4 = b->out[3];
    struct points points;
    struct point first = prepare_points(b, series, &points);
    double first_rho = series == THETA ? precise_rho(sigma[0], turn) : 0;
    if (series == BOTH)
        FOR_EACH(i, b->n) rho[i] = precise_rho(sigma[i], turn);
    FOR_EACH(i, b->n) {
        struct point p = point_at(first, &points, sigma, series, i);
        struct hermite f = gaussian_hermite(p, turn);
        struct hermite g = theta_hermite(p, series == BOTH ? rho[i] : first_rho, turn);
        double side = p.offset == 0 ? 0 : copysign(1, p.offset);
        double h1 = side * by_series(series, p, f.h1, g.h1);
        out1[i] = score_only ? 0 - per_sigma(h1, p) : h1;
        if (!score_only) {
            out2[i] = by_series(series, p, f.h2, g.h2);
            out3[i] = side * by_series(series, p, f.h3, g.h3);
            out4[i] = by_series(series, p, f.h4, g.h4);
        }
    }
}

static void score_kernel(const struct block *b) { BY_SERIES(derivative_loop, b, true); }
static void hermite_kernel(const struct block *b) { BY_SERIES(derivative_loop, b, false); }

/* For a root finder: the density, the score and the offset, sharing their work. A wide
   sigma's score has only the absolute accuracy that a step needs. */
INLINE void slope_loop(const struct block *b, enum series series, bool unused)
{
    const double *sigma = b->in[2];
    double turn = b->turn, *density = b->out[0], *score = b->out[1], *offset = b->out[2];
    struct points points;
    struct point first = prepare_points(b, series, &points);
    FOR_EACH(i, b->n) {
        struct point p = point_at(first, &points, sigma, series, i);
        double h1 = by_series(series, p, gaussian_hermite(p, turn).h1, theta_hermite(p, p.decay, turn).h1);
        offset[i] = p.offset;
        score[i] = per_sigma(p.offset < 0 ? h1 : -h1, p);
        density[i] = by_series(series, p, gaussian_factor(p), theta_factor(p, turn));
        points.near[i] = by_series(series, p, per_sigma(p.offset, p), 0);
    }
    if (!only_theta(series))
        FOR_EACH(i, b->n) density[i] = bell(points.near[i]) * density[i] * lift_for(sigma[i], series);
}

/* The sigmas must be all narrow or all wide. */
static void density_and_score(const struct block *b)
{
    if (!has_varying_sigma(b))
        BY_FIXED_SERIES(slope_loop, b, false);
    else if (is_wide(to_radians(b->in[2][0], b->turn)))
        slope_loop(b, EACH_THETA, false);
    else
        slope_loop(b, EACH_GAUSSIAN, false);
}
