/* Loops over tiles of a fixed size, which the compiler keeps in vector registers. */
#include "runtime/linear/panel.h"

#include <stdbool.h>
#include <string.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif
#define INLINED static inline __attribute__((always_inline))

enum { TALL = 16, WIDE = 4 };

/* Copies `count` rows from `first` into a tile of `height` rows, padded with zeros. */
INLINED void pack(gnep_strip a, int first, int count, int width, int height, double *restrict tile) {
  for (int p = 0; p < width; p++) {
    const double *column = a.at + p * a.stride + first;
    if (count == height)
      memcpy(tile + p * height, column, height * sizeof *tile);
    else
      for (int i = 0; i < height; i++)
        tile[p * height + i] = i < count ? column[i] : 0;
  }
}

INLINED void multiply_tiles(const double *restrict a, const double *restrict b, int width,
                            double product[restrict WIDE][TALL]) {
  double sum[WIDE][TALL] = {{0}};
  for (int p = 0; p < width; p++) {
#pragma GCC unroll 4
    for (int j = 0; j < WIDE; j++)
#pragma GCC unroll 4
      for (int i = 0; i < TALL; i++)
        sum[j][i] += a[p * TALL + i] * b[p * WIDE + j];
  }
  memcpy(product, sum, sizeof sum);
}

INLINED void scatter(const double *restrict product, const int *row, int count, double *restrict target) {
  if (count == TALL && row[TALL - 1] - row[0] == TALL - 1) {
    target += row[0];
    for (int i = 0; i < TALL; i++)
      target[i] -= product[i];
    return;
  }
  for (int i = 0; i < count; i++)
    target[row[i]] -= product[i];
}

FOR_EACH_PROCESSOR static void update_by_tiles(gnep_strip a, gnep_strip b, int width, const int *row,
                                               const int *column, double *target, size_t stride) {
  _Alignas(64) double left[TALL * GNEP_PANEL_WIDTH];
  _Alignas(64) double right[GNEP_PANEL_WIDTH * GNEP_PANEL_WIDTH];
  _Alignas(64) double product[WIDE][TALL];
  for (int j = 0; j < b.count; j += WIDE)
    pack(b, j, b.count - j < WIDE ? b.count - j : WIDE, width, WIDE, right + j * width);
  for (int i = 0; i < a.count; i += TALL) {
    int count = a.count - i < TALL ? a.count - i : TALL;
    pack(a, i, count, width, TALL, left);
    for (int j = 0; j < b.count; j += WIDE) {
      multiply_tiles(left, right + j * width, width, product);
      for (int q = 0; q < WIDE && j + q < b.count; q++)
        scatter(product[q], row + i, count, target + column[j + q] * stride);
    }
  }
}

void gnep_panel_update(gnep_strip a, gnep_strip b, int width, const int *row, const int *column,
                       double *target, size_t stride) {
  enum { PRODUCTS_WORTH_A_TILE = 24 };
  if (b.count * width >= PRODUCTS_WORTH_A_TILE) {
    update_by_tiles(a, b, width, row, column, target, stride);
    return;
  }
  for (int j = 0; j < b.count; j++)
    for (int i = 0; i < a.count; i++) {
      double sum = 0;
      for (int p = 0; p < width; p++)
        sum += a.at[p * a.stride + i] * b.at[p * b.stride + j];
      target[column[j] * stride + row[i]] -= sum;
    }
}

FOR_EACH_PROCESSOR static void divide_by_tiles(gnep_strip a, int width, const double *t, size_t down,
                                               size_t across, const double *reciprocal) {
  enum { HEIGHT = 2 * TALL };
  _Alignas(64) double tile[HEIGHT * GNEP_PANEL_WIDTH];
  for (int first = 0; first < a.count; first += HEIGHT) {
    int count = a.count - first < HEIGHT ? a.count - first : HEIGHT;
    pack(a, first, count, width, HEIGHT, tile);
    for (int j = 0; j < width; j++) {
      double sum[HEIGHT];
      memcpy(sum, tile + j * HEIGHT, sizeof sum);
      for (int p = 0; p < j; p++)
#pragma GCC unroll 8
        for (int i = 0; i < HEIGHT; i++)
          sum[i] -= tile[p * HEIGHT + i] * t[p * down + j * across];
      double scale = reciprocal ? reciprocal[j] : 1;
      for (int i = 0; i < HEIGHT; i++)
        tile[j * HEIGHT + i] = sum[i] * scale;
      memcpy(a.at + j * a.stride + first, tile + j * HEIGHT, count * sizeof *tile);
    }
  }
}

void gnep_panel_divide(gnep_strip a, int width, const double *t, size_t down, size_t across,
                       const double *reciprocal) {
  if (a.count >= TALL && width > WIDE) {
    divide_by_tiles(a, width, t, down, across, reciprocal);
    return;
  }
  for (int j = 0; j < width; j++)
    for (int i = 0; i < a.count; i++) {
      double sum = a.at[j * a.stride + i];
      for (int p = 0; p < j; p++)
        sum -= a.at[p * a.stride + i] * t[p * down + j * across];
      a.at[j * a.stride + i] = reciprocal ? sum * reciprocal[j] : sum;
    }
}

FOR_EACH_PROCESSOR static void multiply(gnep_strip a, int width, const double *restrict x,
                                        double *restrict y) {
  for (int i = 0; i < a.count; i++)
    y[i] = a.at[i] * x[0];
  for (int p = 1; p < width; p++)
    for (int i = 0; i < a.count; i++)
      y[i] += a.at[p * a.stride + i] * x[p];
}

void gnep_panel_multiply(gnep_strip a, int width, const double *x, double *y) {
  multiply(a, width, x, y);
}

FOR_EACH_PROCESSOR static void subtract_transposed(gnep_strip a, int width, const double *restrict y,
                                                   double *restrict x) {
  int whole = a.count - a.count % TALL;
  for (int p = 0; p < width; p++) {
    const double *column = a.at + p * a.stride;
    double lanes[TALL] = {0};
    double sum = 0;
    for (int first = 0; first < whole; first += TALL)
#pragma GCC unroll 4
      for (int i = 0; i < TALL; i++)
        lanes[i] += column[first + i] * y[first + i];
    for (int i = 0; whole && i < TALL; i++)
      sum += lanes[i];
    for (int i = whole; i < a.count; i++)
      sum += column[i] * y[i];
    x[p] -= sum;
  }
}

void gnep_panel_subtract_transposed(gnep_strip a, int width, const double *y, double *x) {
  subtract_transposed(a, width, y, x);
}
