/* Quantiles. The smaller tail is inverted, by Halley's method in a bracket, from a guess:

   sigma <  THETA_FROM   the normal quantile, allowing for the next image's tail
   sigma >= THETA_FROM   the first harmonic alone, which is Kepler's equation, and a
                         Newton step for the second

   Most points settle after one or two steps. Those that go on are gathered each round. */
#pragma once

#include "derivatives.h"
#include "log_arc.h"

/* Distances from a, as changes of the log density. A guess within the first has lost q
   to rounding. Within the second, the cdf is nearly proportional to x - a. */
#define AT_THE_CUT 1e-4
#define NEARLY_STRAIGHT 0.5

/* The points of one tail and one kind that have not settled. Angles are times the tail's side. */
struct search {
    int n;
    double q[HALF_BLOCK], mu[HALF_BLOCK], sigma[HALF_BLOCK], u[HALF_BLOCK];
    double x[HALF_BLOCK], low[HALF_BLOCK], high[HALF_BLOCK];
    double tail_at_u[HALF_BLOCK]; /* only narrow ones use it */
    struct subset places; /* in the block */
};

/* Replace each p <= 1/2 by the z with Q(z) = p, to 1e-8. */
static void rough_normal_quantiles(int n, double *p)
{
    double logarithm[HALF_BLOCK];
    FOR_EACH(i, n) p[i] = -2 * (log_normal(p[i] * LIFT) - LOG_LIFT);
    FOR_EACH(i, n) logarithm[i] = log_normal(p[i]);
    FOR_EACH(i, n) {
        double t = sqrt(p[i]);
        p[i] = t - POLY(QUANTILE_POLY, logarithm[i]) / t;
    }
}

/* `level` counts probability from the point opposite the mode. There two tails meet:
   |level| = Q(z) - Q(span - z). Their product is nearly the square of `meeting`, which
   makes this a quadratic in Q(z). Further off the product fades, about as fitted here.
   Returns Q(z), for the z from the mode. */
INLINE double nearer_tail(double level, double meeting, double span)
{
    double half = 0.5 * (level > 0.5 ? 1 - level : fabs(level));
    double fades_from = 0.05 * span * span * span * meeting;
    double faded = meeting * (fades_from / at_least(fades_from + half, 0x1p-1074));
    double larger = at_least(at_least(half, faded), 0x1p-1074);
    double ratio = at_most(half, faded) / larger;
    return at_most(mad(larger, sqrt(mad(ratio, ratio, 1)), half), 0.5);
}

/* The first mode after a, for mu at offset -u from a. Where the two ways to find it
   agree, wrapping keeps more of its digits. */
INLINE double first_mode(double mu, double anchored, double u, double a, double b, double turn)
{
    double anchor = at_most(at_least(0, a), b), by_cut = (u >= 0 ? b : a) - u;
    double wrapped = from_anchor(anchored, anchor, a, b, turn);
    wrapped = ((mu >= a) & (mu < b)) ? mu : wrapped;
    return fabs(wrapped - by_cut) < turn / 2 ? wrapped : by_cut;
}

static void narrow_guess(struct search *s, struct tail t, double turn, int distinct)
{
    double span[HALF_BLOCK], meeting[HALF_BLOCK], mode[HALF_BLOCK], *before = s->tail_at_u;
    signed_tails(distinct, s->u, s->sigma, distinct == 1, turn, before);
    offsets_of(at_most(at_least(0, t.a), t.b), 1, distinct, s->mu, distinct == 1, turn, mode);
    FOR_EACH(i, distinct) {
        span[i] = span_of(s->sigma[i], turn);
        meeting[i] = span[i] / 2;
        mode[i] = first_mode(s->mu[i], -mode[i], s->u[i], t.a, t.b, turn);
    }
    normal_tails(distinct, meeting);
    repeat_first(distinct, s->n, before);
    repeat_first(distinct, s->n, span);
    repeat_first(distinct, s->n, meeting);
    repeat_first(distinct, s->n, mode);
    FOR_EACH(i, s->n) s->x[i] = nearer_tail(s->q[i] - before[i], meeting[i], span[i]);
    rough_normal_quantiles(s->n, s->x);
    FOR_EACH(i, s->n) {
        /* z is negative beyond the mode, and infinite for the opposite point itself,
           where both tails may have underflowed. */
        double level = s->q[i] - before[i], z = level == 0 ? INFINITY : s->x[i];
        double signed_z = level > 0.5 ? -z : z;
        double distance = at_most(at_least(s->sigma[i] * signed_z, -turn / 2), turn / 2);
        double after_last_mode = t.a + (distance - s->u[i]), before_mode = mode[i] - distance;
        s->x[i] = s->q[i] <= before[i] ? after_last_mode : before_mode;
    }
}

INLINE double sin_turns(double t) { return cos_pi(2 * ((t - 0.25) - nearest(t - 0.25))); }

/* What the first two harmonics add to the level, in radians, at this many turns from the
   mode; e is 2 rho. */
INLINE double waves_at(double turns, double e, double *slope)
{
    double sine = sin_turns(turns), cosine = sin_turns(turns + 0.25), second = e * e * e * e / 8;
    *slope = mad(e, cosine, second * (cosine - sine) * (cosine + sine));
    return sine * mad(second, cosine, e);
}

/* In radians from the mode, the level is the angle plus its waves. Invert the first of
   them by Lagrange's series to third order, and then take a Newton step. */
static void wide_guess(struct search *s, struct tail t, double turn, int distinct)
{
    double e[HALF_BLOCK], start[HALF_BLOCK];
    FOR_EACH(i, distinct) e[i] = 2 * theta_rho(s->sigma[i], turn);
    FOR_EACH(i, distinct) {
        double unused;
        start[i] = waves_at(s->u[i] * (1 / turn), e[i], &unused);
    }
    repeat_first(distinct, s->n, e);
    repeat_first(distinct, s->n, start);
    FOR_EACH(i, s->n) { /* x holds the waves at the answer */
        double level = s->u[i] * (1 / turn) + s->q[i] + start[i] * (0.5 / PI);
        double sine = e[i] * sin_turns(level), cosine = e[i] * sin_turns(level + 0.25);
        s->x[i] = sine * (1 - cosine + cosine * cosine - 0.5 * sine * sine);
    }
    FOR_EACH(i, s->n) {
        double slope, from_cut = s->q[i] + (start[i] - s->x[i]) * (0.5 / PI);
        double excess = waves_at(s->u[i] * (1 / turn) + from_cut, e[i], &slope) - s->x[i];
        s->x[i] = mad(from_cut - excess / (1 + slope) * (0.5 / PI), turn, t.a);
    }
}

/* A bound on the slope of the log density near offset d, times min(sigma, 1 radian). */
INLINE double steepness(double d, double inverse) { return mad(fabs(d), inverse, 1); }

INLINE double per_unit(double sigma, double turn)
{
    return 1 / at_most(sigma, turn * (0.5 / PI));
}

static void first_guess(struct search *s, struct tail t, double turn, bool fixed)
{
    if (kind_of(s->sigma[0], turn) == WIDE) {
        FOR_EACH(i, s->n) s->tail_at_u[i] = 0;
        wide_guess(s, t, turn, fixed ? 1 : s->n);
    } else
        narrow_guess(s, t, turn, fixed ? 1 : s->n);
    FOR_EACH(i, s->n) {
        double inverse = per_unit(s->sigma[i], turn), x = at_most(at_least(s->x[i], t.a), t.b);
        bool at_the_cut = (x - t.a) * inverse * steepness(s->u[i], inverse) < AT_THE_CUT;
        s->x[i] = at_the_cut ? t.a : x;
        s->low[i] = t.a;
        s->high[i] = t.b;
    }
}

/* Doubles in order, as integers. */
INLINE int64_t rank_of(double x)
{
    int64_t size = (int64_t)to_bits(fabs(x));
    return x < 0 ? -size : size;
}

INLINE double of_rank(int64_t rank)
{
    return rank < 0 ? -from_bits((uint64_t)-rank) : from_bits((uint64_t)rank);
}

/* The next x inside the bracket: the proposal if that serves, else the double with as
   many doubles on each side. Returns nan if the bracket holds none. */
INLINE double next_point(double proposal, double low, double high, bool may_step)
{
    if (may_step && low < proposal && proposal < high)
        return proposal;
    int64_t i = rank_of(low), j = rank_of(high);
    if (i + 1 >= j)
        return NAN;
    if (may_step && (proposal == low || proposal == high)) /* a step finer than the doubles */
        return of_rank(proposal == low ? i + 1 : j - 1);
    return of_rank((i >> 1) + (j >> 1) + (i & j & 1));
}

/* Evaluate at each x and narrow its bracket. Gives the best answer so far, and a proposal
   for the next x, which is nan where that answer is final. */
static void halley_step(struct search *s, struct tail t, double turn, const bool *fixed,
                        double *answer, double *proposal)
{
    double v[HALF_BLOCK], width[HALF_BLOCK], p[HALF_BLOCK], density[HALF_BLOCK], score[HALF_BLOCK];
    struct block at = {.n = s->n, .turn = turn, .in = {s->x, s->mu, s->sigma},
                       .fixed = {false, fixed[1], fixed[2]}, .out = {density, score, v}};
    density_and_score(&at);
    FOR_EACH(i, s->n) width[i] = s->x[i] - t.a;
    struct arcs arcs = {s->n, turn, s->u, v, width, s->sigma, fixed[1], fixed[2], s->tail_at_u};
    arcs_of_one_kind(&arcs, p);
    FOR_EACH(i, s->n) {
        double x = s->x[i], q = s->q[i], sigma = s->sigma[i], shortfall = q - p[i];
        double newton = shortfall / density[i], correction = 0.5 * score[i] * newton;
        double halley = fabs(correction) < 0.5 ? newton / (1 + correction) : newton;
        /* The step leaves an error in q of less than change^2 * shortfall / 2, plus
           the rounding of p. */
        double inverse = per_unit(sigma, turn);
        double change = fabs(halley) * inverse * steepness(v[i], inverse);
        bool swamps_q = p[i] > 2 * q;
        bool settled = (change < SMALL_STEP) & (density[i] < INFINITY) & !swamps_q &
                       (change * change * fabs(shortfall) <= QUANTILE_ROUNDING * q);
        bool goes_on = !settled & (fabs(shortfall) > QUANTILE_ROUNDING * q);
        answer[i] = settled ? at_most(at_least(x + halley, s->low[i]), s->high[i]) : x;
        s->low[i] = shortfall > 0 ? x : s->low[i];
        s->high[i] = shortfall < 0 ? x : s->high[i];
        /* A step back toward a would cancel. Where the cdf is nearly straight, scale. */
        bool is_straight = width[i] * inverse * steepness(v[i], inverse) < NEARLY_STRAIGHT;
        double scaled = mad(width[i], q / p[i], t.a);
        double stepped = x + at_most(at_least(halley, -sigma), sigma);
        proposal[i] = !goes_on ? NAN : (swamps_q & is_straight) ? scaled : stepped;
    }
}

static void solve(struct search *s, struct tail t, const struct block *b)
{
    double answer[HALF_BLOCK], proposal[HALF_BLOCK], *out = b->out[0];
    bool fixed = b->fixed[1] && b->fixed[2];
    offsets_of(t.a, 1, s->n, s->mu, b->fixed[1], b->turn, s->u);
    first_guess(s, t, b->turn, fixed);
    for (int round = 0; s->n; round++) {
        halley_step(s, t, b->turn, b->fixed, answer, proposal);
        for (int j = 0; j < s->n; j++)
            out[s->places.index[j]] = 0 + t.side * answer[j];
        struct subset going;
        FOR_EACH(j, s->n) answer[j] = proposal[j] == proposal[j] ? 1.0 : 0.0;
        select_few(&going, s->n, answer);
        int kept = 0;
        for (int k = 0; k < going.n; k++) {
            int j = going.index[k];
            double x = next_point(proposal[j], s->low[j], s->high[j], round < NEWTON_STEPS);
            s->x[kept] = x;
            s->low[kept] = s->low[j];
            s->high[kept] = s->high[j];
            s->q[kept] = s->q[j];
            s->places.index[kept] = s->places.index[j];
            if (!fixed) {
                s->mu[kept] = s->mu[j];
                s->sigma[kept] = s->sigma[j];
                s->u[kept] = s->u[j];
                s->tail_at_u[kept] = s->tail_at_u[j];
            }
            kept += x == x;
        }
        s->n = kept;
    }
}

/* Solve points of one kind, whose probabilities in tail t are in the output. */
static void solve_kind(const struct block *b, struct tail t, const struct subset *chosen)
{
    struct search s;
    for (int done = 0; done < chosen->n; done += HALF_BLOCK) {
        s.n = chosen->n - done < HALF_BLOCK ? chosen->n - done : HALF_BLOCK;
        for (int j = 0; j < s.n; j++) {
            int i = s.places.index[j] = chosen->index[done + j];
            s.q[j] = b->out[0][i];
            s.mu[j] = t.side * b->in[1][i];
            s.sigma[j] = b->in[2][i];
        }
        solve(&s, t, b);
    }
}

static void solve_chosen(const struct block *b, struct tail t, const struct subset *chosen)
{
    if (b->fixed[2]) {
        solve_kind(b, t, chosen);
        return;
    }
    struct subset kinds[KINDS];
    sort_by_kind(chosen, chosen->n, b->in[2], b->turn, kinds);
    for (int kind = 0; kind < KINDS; kind++)
        solve_kind(b, t, &kinds[kind]);
}

static void quantiles(const struct block *b, struct tail t)
{
    const double *q = b->in[0], *mu = b->in[1], *sigma = b->in[2];
    double *out = b->out[0];
    struct subset lower, upper;
    FOR_EACH(i, b->n) out[i] = 1 - q[i]; /* exact where it is used */
    add_seam(b, -1, out);
    FOR_EACH(i, b->n) {
        bool valid = (q[i] >= 0) & (q[i] <= 1) & (fabs(mu[i]) < INFINITY) & (sigma[i] > 0);
        double above = q[i] < 1 ? at_least(out[i], 0) : 0, smaller = q[i] <= 0.5 ? q[i] : above;
        out[i] = smaller + (valid ? 0 : NAN);
    }
    int lows = 0, highs = 0;
    for (int i = 0; i < b->n; i++) {
        int is_inside = out[i] > 0, is_lower = q[i] <= 0.5;
        lower.index[lows] = upper.index[highs] = i;
        lows += is_inside & is_lower;
        highs += is_inside & !is_lower;
    }
    lower.n = lows;
    upper.n = highs;
    double first = 0 + t.side * t.a, last = 0 + t.side * t.b;
    FOR_EACH(i, b->n) {
        double end = q[i] <= 0.5 ? first : last;
        out[i] = out[i] == 0 ? end : out[i];
    }
    solve_chosen(b, t, &lower);
    solve_chosen(b, mirror(t), &upper);
}

static void ppf_kernel(const struct block *b) { quantiles(b, lower_tail(b)); }
static void isf_kernel(const struct block *b) { quantiles(b, mirror(lower_tail(b))); }
