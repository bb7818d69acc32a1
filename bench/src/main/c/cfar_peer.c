/* The conventional detector, over whole CPIs: a matched filter on FFTW, and CFAR.
 *
 *     cfar_peer WORKLOAD OVERSAMPLING CLUTTER_TERMS SIDELOBE_GUARD
 *
 * CfarComparison.java writes the workload and scores the result. For each CPI:
 *   1. Cancel clutter: take each carrier's mean (1 term), or its mean and slope (2), out of a gate.
 *   2. Weigh each carrier by the inverse of its power, which turns jammed carriers down.
 *   3. Sum each carrier's pulses at every velocity, with that carrier's own Doppler.
 *   4. Transform across the carriers, which gives fine range.
 *   5. Test each cell against the mean of the neighbouring gates at its velocity (CA-CFAR). It must
 *      also pass SIDELOBE_GUARD times its own gate's mean, where the hop code's sidelobes lie.
 *   6. Report the local peaks, interpolated between the cells.
 * Gates go through steps 3 to 6 in blocks that stay in the cache, one gate to a vector lane.
 * It prints the median microseconds for one CPI, and then a line "CPI RANGE VELOCITY" for each peak.
 */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "peer.h"

enum { BLOCK = 16, ROUNDS = 9, MAX_TERMS = 2 };

static const double LIGHT_MPS = 299792458.0;

/* Half a block of gates, I before Q. The compiler maps it to the widest vectors that it has. */
typedef float HalfRow __attribute__((vector_size(BLOCK * sizeof(float))));
typedef int32_t Mask __attribute__((vector_size(sizeof(HalfRow))));

typedef struct {
  HalfRow low, high;
} Row;

typedef struct {
  double base_hz, step_hz, interval_s, first_gate_m, gate_spacing_m, false_alarm_rate;
  int32_t carriers, pulses, gates, cpis;
} Waveform;

typedef struct {
  const int32_t *code;
  const float complex *samples; /* [pulse][gate] */
} Cpi;

typedef struct {
  Waveform wave;
  int ranges, velocities, terms;
  float guard, threshold;
  double velocity_step_mps;
  int *first_slot, *pulse_at; /* Slots are the pulses in order of carrier. */
  float *cosines, *sines;     /* [positive velocity][slot] */
  float *turns;               /* [part][slot]: the rotation from one velocity to the next */
  float *basis;               /* [term][slot]: the clutter's shapes, orthonormal on each carrier */
  float *weights;             /* [carrier] */
  Row *cleaned;               /* [block][slot] */
  Row *turned;                /* [slot]: one block's samples times j */
  Row *sums, *profiles;       /* [sign of velocity][carrier or range] */
  float (*power)[BLOCK];      /* [velocity][range] */
  float (*mean)[BLOCK], (*highest)[BLOCK]; /* [velocity] */
  fftwf_plan across_carriers;
} Detector;

static Detector make_detector(Waveform wave, int oversampling, int terms, float guard) {
  Detector d = {.wave = wave, .terms = terms, .guard = guard};
  d.ranges = oversampling * wave.carriers;
  d.velocities = oversampling * wave.pulses;
  double centre_hz = wave.base_hz + wave.step_hz * (wave.carriers - 1) / 2;
  d.velocity_step_mps = LIGHT_MPS / (2 * centre_hz * wave.interval_s * d.velocities);
  /* CA-CFAR on K cells: Pfa = (1 + T/K)^-K for a cell, with the gate's rate shared among its cells. */
  double references = (BLOCK - 1.0) * wave.carriers;
  double cell_rate = wave.false_alarm_rate / (d.ranges * d.velocities);
  d.threshold = (float)(references * (pow(cell_rate, -1 / references) - 1));

  size_t slots = (size_t)wave.pulses, ranges = (size_t)d.ranges, velocities = (size_t)d.velocities;
  d.first_slot = allocate((size_t)wave.carriers + 1, sizeof(int));
  d.pulse_at = allocate(slots, sizeof(int));
  d.cosines = allocate(velocities / 2 * slots, sizeof(float));
  d.sines = allocate(velocities / 2 * slots, sizeof(float));
  d.turns = allocate(2 * slots, sizeof(float));
  d.basis = allocate(MAX_TERMS * slots, sizeof(float));
  d.weights = allocate((size_t)wave.carriers, sizeof(float));
  d.cleaned = allocate((size_t)wave.gates / BLOCK * slots, sizeof(Row));
  d.turned = allocate(slots, sizeof(Row));
  d.sums = allocate(2 * ranges, sizeof(Row));
  d.profiles = allocate(2 * ranges, sizeof(Row));
  d.power = allocate(velocities * ranges, sizeof *d.power);
  d.mean = allocate(velocities, sizeof *d.mean);
  d.highest = allocate(velocities, sizeof *d.highest);
  fftwf_iodim transform = {d.ranges, BLOCK, BLOCK};
  fftwf_iodim batch[] = {{2, d.ranges * BLOCK, d.ranges * BLOCK}, {BLOCK, 1, 1}};
  d.across_carriers = fftwf_plan_guru_dft(1, &transform, 2, batch, (fftwf_complex *)d.sums,
                                          (fftwf_complex *)d.profiles, FFTW_BACKWARD, FFTW_PATIENT);
  memset(d.sums, 0, 2 * ranges * sizeof(Row));
  return d;
}

static void sort_by_carrier(Detector *d, const int32_t *code) {
  int slot = 0;
  for (int c = 0; c < d->wave.carriers; c++) {
    for (int pulse = 0; pulse < d->wave.pulses; pulse++) {
      if (code[pulse] == c) {
        d->pulse_at[slot++] = pulse;
      }
    }
    d->first_slot[c + 1] = slot;
  }
}

static void tabulate_clutter(Detector *d) {
  for (int c = 0; c < d->wave.carriers; c++) {
    int first = d->first_slot[c], end = d->first_slot[c + 1];
    float middle = 0, spread = 0;
    for (int s = first; s < end; s++) {
      middle += (float)d->pulse_at[s] / (float)(end - first);
    }
    for (int s = first; s < end; s++) {
      spread += ((float)d->pulse_at[s] - middle) * ((float)d->pulse_at[s] - middle);
    }
    for (int s = first; s < end; s++) {
      d->basis[s] = 1 / sqrtf((float)(end - first));
      d->basis[d->wave.pulses + s] = ((float)d->pulse_at[s] - middle) / sqrtf(spread + 1e-9f);
    }
  }
}

/* Steps 1 and 2. The weights are applied later, through the Doppler table. */
static void clean(Detector *d, const float complex *samples) {
  int slots = d->wave.pulses;
  for (int c = 0; c < d->wave.carriers; c++) {
    int first = d->first_slot[c], end = d->first_slot[c + 1];
    float log_power = 0;
    for (int block = 0; block < d->wave.gates / BLOCK; block++) {
      Row *rows = d->cleaned + block * slots;
      for (int s = first; s < end; s++) {
        memcpy(&rows[s], samples + d->pulse_at[s] * d->wave.gates + block * BLOCK, sizeof(Row));
      }
      for (int term = 0; term < d->terms; term++) {
        const float *shape = d->basis + term * slots;
        Row part = {0};
        for (int s = first; s < end; s++) {
          part.low += shape[s] * rows[s].low;
          part.high += shape[s] * rows[s].high;
        }
        for (int s = first; s < end; s++) {
          rows[s].low -= shape[s] * part.low;
          rows[s].high -= shape[s] * part.high;
        }
      }
      HalfRow squares = {0};
      for (int s = first; s < end; s++) {
        squares += rows[s].low * rows[s].low + rows[s].high * rows[s].high;
      }
      float energy = 1e-30f;
      for (int lane = 0; lane < BLOCK; lane++) {
        energy += squares[lane];
      }
      log_power += logf(energy);
    }
    /* A geometric mean over the blocks, so that a few strong targets do not pass for jamming. */
    d->weights[c] = (float)(end - first) * expf(-log_power * BLOCK / (float)d->wave.gates);
  }
}

/* Velocities lie at ±(k + 1/2) steps. Each row of the table is the last one, rotated. */
static void tabulate_doppler(Detector *d) {
  int slots = d->wave.pulses;
  float *restrict turn_re = d->turns, *restrict turn_im = d->turns + slots;
  for (int c = 0; c < d->wave.carriers; c++) {
    double rad_per_m = 4 * M_PI * (d->wave.base_hz + c * d->wave.step_hz) / LIGHT_MPS;
    for (int s = d->first_slot[c]; s < d->first_slot[c + 1]; s++) {
      double time_s = (d->pulse_at[s] - (slots - 1) / 2.0) * d->wave.interval_s;
      float half_rad = (float)(rad_per_m * time_s * d->velocity_step_mps / 2);
      float re = cosf(half_rad), im = sinf(half_rad);
      d->cosines[s] = d->weights[c] * re;
      d->sines[s] = d->weights[c] * im;
      turn_re[s] = re * re - im * im;
      turn_im[s] = 2 * re * im;
    }
  }
  for (int k = 1; k < d->velocities / 2; k++) {
    float *restrict re = d->cosines + k * slots, *restrict im = d->sines + k * slots;
    for (int s = 0; s < slots; s++) {
      re[s] = re[s - slots] * turn_re[s] - im[s - slots] * turn_im[s];
      im[s] = re[s - slots] * turn_im[s] + im[s - slots] * turn_re[s];
    }
  }
}

/* Step 3, for both signs of one speed from one set of products. */
static void sum_pulses(Detector *d, const Row *rows, int k) {
  const float *cosines = d->cosines + k * d->wave.pulses, *sines = d->sines + k * d->wave.pulses;
  const Row *turned = d->turned;
  Row *restrict receding = d->sums, *restrict closing = d->sums + d->ranges;
  for (int c = 0, s = 0; c < d->wave.carriers; c++) {
    Row even = {0}, odd = {0};
    for (int end = d->first_slot[c + 1]; s < end; s++) {
      even.low += cosines[s] * rows[s].low;
      even.high += cosines[s] * rows[s].high;
      odd.low += sines[s] * turned[s].low;
      odd.high += sines[s] * turned[s].high;
    }
    receding[c] = (Row){even.low + odd.low, even.high + odd.high};
    closing[c] = (Row){even.low - odd.low, even.high - odd.high};
  }
}

static void store_power(Detector *d, const Row *profile, int q) {
  const float *restrict iq = (const float *)profile;
  float *restrict power = d->power[q * d->ranges];
  for (int i = 0; i < d->ranges * BLOCK; i++) {
    power[i] = iq[2 * i] * iq[2 * i] + iq[2 * i + 1] * iq[2 * i + 1];
  }
  HalfRow sum = {0}, highest = {0};
  for (int r = 0; r < d->ranges; r++) {
    HalfRow cells;
    memcpy(&cells, power + r * BLOCK, sizeof cells);
    sum += cells;
    Mask higher = cells > highest;
    highest = (HalfRow)(((Mask)cells & higher) | ((Mask)highest & ~higher));
  }
  sum /= (float)d->ranges;
  memcpy(d->mean[q], &sum, sizeof sum);
  memcpy(d->highest[q], &highest, sizeof highest);
}

static void match(Detector *d, const Row *rows) {
  const float *restrict iq = (const float *)rows;
  float *restrict turned = (float *)d->turned;
  for (int i = 0; i < d->wave.pulses * BLOCK; i++) {
    turned[2 * i] = -iq[2 * i + 1];
    turned[2 * i + 1] = iq[2 * i];
  }
  int half = d->velocities / 2;
  for (int k = 0; k < half; k++) {
    sum_pulses(d, rows, k);
    fftwf_execute(d->across_carriers);
    store_power(d, d->profiles, half + k);
    store_power(d, d->profiles + d->ranges, half - 1 - k);
  }
}

/* Fine range wraps round. Beyond the fastest velocity there is nothing. */
static float power_at(const Detector *d, int q, int r, int g) {
  return q < 0 || q >= d->velocities ? 0 : d->power[q * d->ranges + (r + d->ranges) % d->ranges][g];
}

static bool is_peak(const Detector *d, int q, int r, int g) {
  for (int i = 0; i < 9; i++) {
    if (power_at(d, q + i / 3 - 1, r + i % 3 - 1, g) > power_at(d, q, r, g)) {
      return false;
    }
  }
  return true;
}

/* Returns where a parabola through three magnitudes peaks, in cells from the middle one. */
static double vertex(float before, float at, float after) {
  double a = sqrtf(before), b = sqrtf(at), c = sqrtf(after);
  return (a - c) / (2 * (a - 2 * b + c) - 1e-30);
}

typedef struct {
  double range_m, velocity_mps;
} Peak;

static Peak locate(const Detector *d, int q, int r, int gate) {
  int g = gate % BLOCK;
  float at = power_at(d, q, r, g);
  double depth_m = LIGHT_MPS / (2 * d->wave.step_hz);
  double centre_m = d->wave.first_gate_m + gate * d->wave.gate_spacing_m;
  double range_cells = r + vertex(power_at(d, q, r - 1, g), at, power_at(d, q, r + 1, g));
  double velocity_cells = q + vertex(power_at(d, q - 1, r, g), at, power_at(d, q + 1, r, g));
  return (Peak){centre_m + remainder(range_cells * depth_m / d->ranges - centre_m, depth_m),
                (velocity_cells - (d->velocities - 1) / 2.0) * d->velocity_step_mps};
}

/* Steps 5 and 6. Returns how many peaks it has added. */
static int pick_peaks(const Detector *d, int block, Peak *peaks) {
  float sidelobes[BLOCK] = {0};
  for (int q = 0; q < d->velocities; q++) {
    for (int g = 0; g < BLOCK; g++) {
      sidelobes[g] += d->mean[q][g] * (d->guard / (float)d->velocities);
    }
  }
  int count = 0;
  for (int q = 0; q < d->velocities; q++) {
    float total = 0, least[BLOCK];
    int crossings = 0;
    for (int g = 0; g < BLOCK; g++) {
      total += d->mean[q][g];
    }
    for (int g = 0; g < BLOCK; g++) {
      least[g] = fmaxf(sidelobes[g], (total - d->mean[q][g]) * (d->threshold / (BLOCK - 1)));
      crossings += d->highest[q][g] > least[g];
    }
    for (int g = 0; crossings > 0 && g < BLOCK; g++) {
      for (int r = 0; d->highest[q][g] > least[g] && r < d->ranges; r++) {
        if (d->power[q * d->ranges + r][g] > least[g] && is_peak(d, q, r, g)) {
          peaks[count++] = locate(d, q, r, block * BLOCK + g);
        }
      }
    }
  }
  return count;
}

static int detect(Detector *d, Cpi cpi, Peak *peaks) {
  sort_by_carrier(d, cpi.code);
  tabulate_clutter(d);
  clean(d, cpi.samples);
  tabulate_doppler(d);
  int count = 0;
  for (int block = 0; block < d->wave.gates / BLOCK; block++) {
    match(d, d->cleaned + block * d->wave.pulses);
    count += pick_peaks(d, block, peaks + count);
  }
  return count;
}

int main(int argc, char **argv) {
  FILE *in = argc == 5 ? fopen(argv[1], "rb") : NULL;
  if (in == NULL) {
    fputs("usage: cfar_peer WORKLOAD OVERSAMPLING CLUTTER_TERMS SIDELOBE_GUARD\n", stderr);
    return EXIT_FAILURE;
  }
  Waveform wave = *(Waveform *)read_items(in, 1, sizeof(Waveform));
  int oversampling = atoi(argv[2]), terms = atoi(argv[3]);
  if (oversampling < 1 || terms < 0 || terms > MAX_TERMS || wave.gates % BLOCK || wave.pulses % 2) {
    fputs("cfar_peer: it needs an oversampling of 1 or more, 0 to 2 clutter terms, gates in"
          " sixteens and an even number of pulses\n", stderr);
    return EXIT_FAILURE;
  }
  Cpi *cpis = allocate((size_t)wave.cpis, sizeof(Cpi));
  for (int i = 0; i < wave.cpis; i++) {
    cpis[i].code = read_items(in, (size_t)wave.pulses, sizeof(int32_t));
    cpis[i].samples = read_items(in, (size_t)(wave.pulses * wave.gates), sizeof(float complex));
  }
  Detector d = make_detector(wave, oversampling, terms, strtof(argv[4], NULL));
  Peak *peaks = allocate((size_t)(wave.gates * d.ranges * d.velocities), sizeof(Peak));

  double rounds_us[ROUNDS];
  for (int round = 0; round < ROUNDS; round++) {
    double start_us = now_us();
    for (int i = 0; i < wave.cpis; i++) {
      detect(&d, cpis[i], peaks);
    }
    rounds_us[round] = (now_us() - start_us) / wave.cpis;
  }
  printf("%.1f\n", median(rounds_us, ROUNDS));
  for (int i = 0; i < wave.cpis; i++) {
    for (int p = 0, count = detect(&d, cpis[i], peaks); p < count; p++) {
      printf("%d %.3f %.3f\n", i, peaks[p].range_m, peaks[p].velocity_mps);
    }
  }
  return EXIT_SUCCESS;
}
