/* Small numerical helpers: vectors, the clock, and seeded random numbers. */
#ifndef GNEP_NUMERIC_H
#define GNEP_NUMERIC_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <time.h>

/* A variable this close to a bound is on it. The solver stops short by less where a slope is infinite. */
#define GNEP_HAIR 1e-50
/* Round numbers near the ends of a double's range, whose reciprocals are finite too. */
#define GNEP_TINY 1e-300
#define GNEP_VAST 1e300

/* Unlike fmin and fmax these are inlined. If either argument is NaN they return the second. */
static inline double gnep_min(double a, double b) {
  return a < b ? a : b;
}

static inline double gnep_max(double a, double b) {
  return a > b ? a : b;
}

/* NaN stays NaN. */
static inline double gnep_clip(double value, double lower, double upper) {
  return gnep_min(upper, gnep_max(lower, value));
}

static inline void gnep_copy(double *to, const double *from, int count) {
  if (count > 0)
    memmove(to, from, (size_t)count * sizeof *to);
}

static inline void gnep_fill(double *to, double value, int count) {
  for (int i = 0; i < count; i++)
    to[i] = value;
}

static inline double gnep_sum(const double *a, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++)
    sum += a[i];
  return sum;
}

static inline double gnep_dot(const double *a, const double *b, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++)
    sum += a[i] * b[i];
  return sum;
}

static inline double gnep_norm(const double *a, int count) {
  return sqrt(gnep_dot(a, a, count));
}

/* to = from + t * direction */
static inline void gnep_advance(double *to, const double *from, double t, const double *direction,
                                int count) {
  for (int i = 0; i < count; i++)
    to[i] = from[i] + t * direction[i];
}

static inline bool gnep_all_finite(const double *a, int count) {
  bool finite = true;
  for (int i = 0; i < count; i++)
    finite &= fabs(a[i]) < INFINITY;
  return finite;
}

static inline double gnep_seconds(void) {
  const double nanosecond = 1e-9;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + nanosecond * (double)now.tv_nsec;
}

/* Scrambles the bits of a word (the finaliser of SplitMix64). */
static inline uint64_t gnep_mix(uint64_t word) {
  word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9u;
  word = (word ^ (word >> 27)) * 0x94d049bb133111ebu;
  return word ^ (word >> 31);
}

typedef struct {
  uint64_t state;
} gnep_random;

/* Each stream of a seed is a sequence of its own, so that work can be split without changing the draws. */
static inline gnep_random gnep_random_stream(uint64_t seed, uint64_t stream) {
  return (gnep_random){gnep_mix(gnep_mix(seed + 1) + stream)};
}

static inline double gnep_uniform(gnep_random *random, double lower, double upper) {
  random->state += 0x9e3779b97f4a7c15u;
  return lower + (upper - lower) * 0x1p-53 * (double)(gnep_mix(random->state) >> 11);
}

#endif
