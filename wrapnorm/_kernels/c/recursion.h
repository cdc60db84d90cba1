/* The Gaussian-sum filter and smoother. Read ../portable/recursion.py first: it has the
   same steps, with their reasons. */
#pragma once

#include "scale.h"

enum { SLOTS = 1 + MOST_HYPOTHESES, FIELDS = sizeof(struct hypothesis) / sizeof(double) };
enum { MOST_UPDATED = SLOTS * (MOST_WINDINGS + 1), MOST_COMBINED = SLOTS * SLOTS * MOST_WINDINGS };
_Static_assert(SLOTS == 9 && FIELDS == 6, "the signature in table.h names these sizes");

struct parameters {
    double noise, drift, rate_sigma, rate_time, outliers, jumps, volatility, alias_rate;
};

struct row {
    double reading, noise_factor, step, known_turn, scale;
};

struct estimate {
    double mu, sigma, rate, outlier_prob, log_evidence;
};

/* The uniform hypothesis comes first. */
struct belief {
    int count;
    struct hypothesis h[SLOTS];
};

static void load(const double *stored, struct belief *belief)
{
    int count = 1;
    while (count < SLOTS && stored[count * FIELDS] != 0)
        count++;
    belief->count = count;
    memcpy(belief->h, stored, count * sizeof(struct hypothesis));
}

static void store(const struct belief *belief, double *stored)
{
    memcpy(stored, belief->h, belief->count * sizeof(struct hypothesis));
    if (belief->count < SLOTS)
        stored[belief->count * FIELDS] = 0;
}

static struct motion motion_of(const struct parameters *model, double step, double scale)
{
    double x = step * square(scale) / model->rate_time, lost = -expm1(-x), bridge, of_innovation;
    if (x < SHORT_STEP) {
        bridge = x / 6 * (1 - x * x / 10 * (1 - 17 * x * x / 168 * (1 - 31 * x * x / 306)));
        of_innovation = 0.5 - x * bridge / 4;
    } else {
        of_innovation = lost / (2 - lost) / x;
        bridge = (2 - 4 * of_innovation) / x;
    }

    double travel = model->rate_sigma * step, jump_probability = -expm1(-model->jumps * step);
    return (struct motion){
        .decay = 1 - lost,
        .renewal = lost * (2 - lost),
        .reach = travel * of_innovation * (2 - lost),
        .innovation_gain = travel * of_innovation,
        .diffusion = square(model->drift * scale) * step + square(travel) * bridge,
        .jump_probability = jump_probability > LEAST_JUMP_PROBABILITY ? jump_probability : 0,
    };
}

static void predict(struct belief *belief, const struct motion *motion, double known_turn)
{
    struct hypothesis *h = belief->h;
    h[0].weight += (1 - h[0].weight) * motion->jump_probability;
    for (int i = 1; i < belief->count; i++)
        h[i] = moved(&h[i], motion, known_turn);
    if (motion->jump_probability == 1)
        belief->count = 1;
}

/* Make the weights sum to 1, and return the logarithm of their old sum. */
INLINE double normalise(struct term *terms, int count)
{
    double top = -INFINITY, total = 0;
    for (int i = 0; i < count; i++)
        top = at_least(top, terms[i].h.weight > 0 ? terms[i].exponent : -INFINITY);
    for (int i = 0; i < count; i++) {
        double below = at_most(terms[i].exponent - top, 0);
        terms[i].h.weight *= below == 0 ? 1 : exp_above(below, LOG_SMALLEST_NORMAL);
        total += terms[i].h.weight;
    }
    double inverse = 1 / total;
    for (int i = 0; i < count; i++)
        terms[i].h.weight *= inverse;
    return top + log_normal(total);
}

/* List those that are not too light, heaviest first, and return how many. */
INLINE int by_weight(const struct term *terms, int count, double least, const struct hypothesis **sorted)
{
    int listed = 0;
    for (int i = 0; i < count; i++) {
        const struct hypothesis *h = &terms[i].h;
        if (!(h->weight >= least))
            continue;
        int place = listed++;
        for (; place > 0 && HEAVIER * sorted[place - 1]->weight < h->weight; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = h;
    }
    return listed;
}

INLINE void keep(struct belief *belief, const struct hypothesis *new)
{
    struct hypothesis *h = belief->h;
    for (int i = 1; i < belief->count; i++)
        if (are_alike(&h[i], new)) {
            h[i] = merged(&h[i], new);
            return;
        }
    if (belief->count < SLOTS) {
        h[belief->count++] = *new;
    } else if (new->weight > NOTABLE_WEIGHT) {
        int closest = 0;
        double least = INFINITY;
        for (int i = 1; i < SLOTS; i++) {
            double lost = loss(&h[i], new);
            closest = lost < least ? i : closest;
            least = at_most(least, lost);
        }
        if (closest)
            h[closest] = merged(&h[closest], new);
    }
}

/* Return the log-likelihood of the reading. */
static double update(struct belief *belief, double reading, double variance, double outliers,
                     const struct motion *motion)
{
    struct hypothesis *h = belief->h, seen = UNIFORM;
    seen.angle = reading;
    seen.variance = variance;
    struct term terms[MOST_UPDATED];
    terms[0] = (struct term){UNIFORM, 0};
    terms[0].h.weight = h[0].weight * outliers;
    int count = 1;
    for (int j = 1; j <= belief->count; j++) {
        int i = j < belief->count ? j : 0;
        struct term sound = {h[i], 0}, outlier = {h[i], 0};
        sound.h.weight *= 1 - outliers;
        outlier.h.weight *= outliers;
        if (sound.h.weight > 0)
            count += with_angle_of(sound, &seen, &terms[count]);
        if (i && outliers > 0)
            terms[count++] = outlier;
    }
    double loglik = normalise(terms, count);

    const struct hypothesis *sorted[MOST_UPDATED];
    double least = at_most(BELOW_A_JUMP * motion->jump_probability, NOTABLE_WEIGHT);
    int listed = by_weight(terms + 1, count - 1, at_least(least, exp(LOG_LEAST_WEIGHT)), sorted);
    belief->count = 1;
    for (int i = 0; i < listed; i++)
        keep(belief, sorted[i]);

    h[0] = terms[0].h;
    if (h[0].weight < LEAST_JUMP_PROBABILITY)
        h[0].weight = 0;
    double total = 0;
    for (int i = 0; i < belief->count; i++)
        total += h[i].weight;
    for (int i = 0; i < belief->count; i++)
        h[i].weight *= 1 / total;
    return loglik;
}

INLINE const struct hypothesis *heaviest_of(const struct belief *belief)
{
    const struct hypothesis *heaviest = belief->h;
    for (int i = 1; i < belief->count; i++)
        heaviest = HEAVIER * heaviest->weight < belief->h[i].weight ? &belief->h[i] : heaviest;
    return heaviest;
}

INLINE int product(const struct hypothesis *h, const struct hypothesis *backward, struct term *terms)
{
    struct hypothesis other = *backward;
    other.rate = -other.rate;
    other.slope = -other.slope;
    return with_angle_of(with_rate_of(h, &other), &other, terms);
}

/* Write the terms of the product of two beliefs, and return how many. */
static int combine(const struct belief *earlier, const struct belief *later, struct term *terms)
{
    const struct hypothesis *first = heaviest_of(earlier), *second = heaviest_of(later);
    product(first, second, terms);
    bool is_peaked = first->variance < FLAT_VARIANCE && second->variance < FLAT_VARIANCE;
    double least = is_peaked && terms[0].exponent > AGREE_FROM ? LEAST_PAIR * first->weight * second->weight : 0;

    int count = 0;
    for (int j = 0; j < later->count; j++)
        for (int i = 0; i < earlier->count; i++)
            if (earlier->h[i].weight * later->h[j].weight > least)
                count += product(&earlier->h[i], &later->h[j], &terms[count]);
    return count;
}

INLINE const struct hypothesis *heaviest_term(const struct term *terms, int count)
{
    const struct hypothesis *heaviest = &terms[0].h;
    for (int i = 1; i < count; i++)
        heaviest = terms[i].h.weight > heaviest->weight ? &terms[i].h : heaviest;
    return heaviest;
}

INLINE bool has_another_rate(const struct hypothesis *h, const struct hypothesis *heaviest)
{
    return square(h->rate - heaviest->rate) > square(ALIAS_FROM) * (h->rate_variance + heaviest->rate_variance);
}

static void drop_aliases(struct term *terms, int count, double alias_rate)
{
    const struct hypothesis *heaviest = heaviest_term(terms, count);
    double kept = 1;
    for (int i = 0; i < count; i++)
        if (fabs(terms[i].h.rate - heaviest->rate) > alias_rate && has_another_rate(&terms[i].h, heaviest)) {
            kept -= terms[i].h.weight;
            terms[i].h.weight = 0;
        }
    for (int i = 0; i < count; i++)
        terms[i].h.weight /= kept;
}

static struct estimate moments(const struct term *terms, int count)
{
    const struct hypothesis *heaviest = heaviest_term(terms, count);
    double rate = 0, near = 0, least = INFINITY, origin = heaviest->angle;
    for (int i = 0; i < count; i++) {
        const struct hypothesis *h = &terms[i].h;
        double weight = has_another_rate(h, heaviest) ? 0 : h->weight;
        rate += weight * h->rate;
        near += weight;
        least = at_most(least, h->weight > 0 ? angle_variance(h) : INFINITY);
    }
    rate /= near;
    if (least == INFINITY)
        return (struct estimate){0, INFINITY, rate, 0, 0};

    double sine = 0, cosine = 0, deficit = 0;
    for (int i = 0; i < count; i++) {
        const struct hypothesis *h = &terms[i].h;
        double exponent = at_most((least - angle_variance(h)) / 2, 0);
        double rho = exp_above(exponent, LOG_SMALLEST_NORMAL);
        double shortfall = exponent > -0.3 ? -mad(square(exponent), POLY(EXP_POLY, exponent), exponent) : 1 - rho;
        double offset = reduced(h->angle - origin), length = h->weight * rho;
        double half_sine = half_sin(offset, TURN), versine = 2 * square(half_sine);
        sine += length * 2 * half_sine * half_cos(offset, TURN);
        cosine += length * (1 - versine);
        deficit += h->weight * shortfall + length * versine;
    }
    double log_square = deficit < 0.5 ? log1p(square(sine) - deficit * (2 - deficit))
                                      : log(square(sine) + square(cosine));
    double sigma = sqrt(least - at_most(log_square, 0));
    return (struct estimate){origin + atan2(sine, cosine), sigma, rate, 0, 0};
}

/* `prior` is the belief before the row's reading. In a gap `outliers` is 0, and only there is
   `alias_rate` finite. */
static struct estimate estimate_from(const struct belief *belief, const struct belief *prior,
                                     const struct belief *backward, double outliers, double loglik,
                                     double alias_rate)
{
    struct term terms[MOST_COMBINED];
    int count = combine(belief, backward, terms);
    double log_evidence = loglik + normalise(terms, count);
    if (alias_rate < INFINITY)
        drop_aliases(terms, count, alias_rate);
    struct estimate estimate = moments(terms, count);
    estimate.log_evidence = log_evidence;
    if (outliers > 0) {
        double without_it = normalise(terms, combine(prior, backward, terms));
        estimate.outlier_prob = exp(at_most(log(outliers) - (log_evidence - without_it), 0));
    }
    return estimate;
}

static void recursion_kernel(double *const *arrays, const ptrdiff_t *sizes)
{
    /* The signature's sizes are n, 5, 8, 57, l, 9, 6, 2, p and e. A state is a belief and a scale. */
    const ptrdiff_t n = sizes[0], stride = SLOTS * FIELDS;
    const double *later = sizes[4] == n ? arrays[3] : NULL;
    double *scores = arrays[5];
    double *predictions = sizes[8] == n ? arrays[6] : NULL, *estimates = sizes[9] == n ? arrays[7] : NULL;

    static const struct belief IGNORANCE = {1, {{1, 0, 0, 1, 0, INFINITY}}};
    struct parameters model;
    struct belief belief, prior, backward = IGNORANCE;
    struct scale scale;
    memcpy(&model, arrays[1], sizeof model);
    load(arrays[2], &belief);
    memcpy(&scale, arrays[2] + stride, sizeof scale);
    struct motion motion = {0};
    double last_step = NAN, last_scale = NAN;
    for (ptrdiff_t i = 0; i < n; i++) {
        struct row row;
        memcpy(&row, arrays[0] + 5 * i, sizeof row);
        if (row.step == INFINITY) {
            belief = IGNORANCE;
            scale = FIRST_SCALE;
            row.step = 0;
        }
        double factor = scale.log == 0 ? 1 : exp(scale.log);
        if (row.step != last_step || row.scale * factor != last_scale)
            motion = motion_of(&model, last_step = row.step, last_scale = row.scale * factor);
        predict(&belief, &motion, row.known_turn);
        if (predictions)
            store(&belief, predictions + i * stride);
        if (estimates)
            prior = belief;

        bool is_gap = isnan(row.reading);
        double loglik = 0, noise = model.noise * row.noise_factor;
        if (!is_gap && model.volatility > 0) {
            noise = scaled_noise(&scale, factor, noise);
            scale = rescaled(&scale, belief.h, belief.count, row.reading, square(noise), model.volatility);
        }
        if (!is_gap)
            loglik = update(&belief, row.reading, square(noise), model.outliers, &motion);
        scores[2 * i] = loglik;
        scores[2 * i + 1] = scale.log;

        if (estimates) {
            if (later)
                load(later + i * stride, &backward);
            struct estimate estimate = estimate_from(&belief, &prior, &backward, is_gap ? 0 : model.outliers, loglik,
                                                     is_gap ? model.alias_rate : INFINITY);
            memcpy(estimates + 5 * i, &estimate, sizeof estimate);
        }
    }
    memset(arrays[4], 0, stride * sizeof(double));
    store(&belief, arrays[4]);
    memcpy(arrays[4] + stride, &scale, sizeof scale);
}
