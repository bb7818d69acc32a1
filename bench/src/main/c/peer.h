/* What the C peers share: memory, input and timing. */
#ifndef RSFR_PEER_H
#define RSFR_PEER_H

#include <complex.h>
#include <fftw3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Returns zeroed memory that is aligned for any vector. */
static inline void *allocate(size_t count, size_t size) {
  enum { ALIGNMENT = 64 };
  size_t bytes = (count * size / ALIGNMENT + 1) * ALIGNMENT;
  void *memory = aligned_alloc(ALIGNMENT, bytes);
  if (memory == NULL) {
    fputs("peer: out of memory\n", stderr);
    exit(EXIT_FAILURE);
  }
  return memset(memory, 0, bytes);
}

static inline void *read_items(FILE *file, size_t count, size_t size) {
  void *items = allocate(count, size);
  if (fread(items, size, count, file) != count) {
    fputs("peer: the workload is cut short\n", stderr);
    exit(EXIT_FAILURE);
  }
  return items;
}

static inline double now_us(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return 1e6 * (double)now.tv_sec + 1e-3 * (double)now.tv_nsec;
}

static inline int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Sorts the values. */
static inline double median(double *values, size_t count) {
  qsort(values, count, sizeof *values, ascending);
  return values[count / 2];
}

#endif
