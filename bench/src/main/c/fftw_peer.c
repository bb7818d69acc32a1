/* The agile network's layers in C on FFTW, as a yardstick for the Java kernel.
 *
 *     fftw_peer WORKLOAD RESULT
 *
 * PeerComparison.java writes the workload and checks the result. Two forms are timed, both dense:
 *   exact  a pulse x velocity table and FFTs across the carriers; the same answer as the Java code
 *   plain  one 2D FFT each way, which ignores that Doppler scales with the carrier
 * It prints the microseconds for one gate in each form.
 */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "peer.h"

enum { ROUNDS = 41 };

typedef struct {
  float step, momentum, threshold, firmness, body_relief, body_knee;
} Layer;

typedef struct {
  int32_t carrier, pulse;
  float velocity_slope;
} Slot;

typedef struct {
  int32_t rows, columns, slots, layers, gates;
  float velocity_step;
} Shape;

typedef struct {
  Shape shape;
  bool exact;
  const Layer *layers;
  const Slot *slots;
  float complex *table, *x, *before, *spectrum, *scattered, *map, *residual;
  float *thresholds;
  fftwf_plan forward, backward;
} Network;

static size_t cell_count(Shape shape) { return (size_t)shape.rows * (size_t)shape.columns; }

static fftwf_plan plan(Shape shape, bool exact, float complex *in, float complex *out, int sign) {
  return exact ? fftwf_plan_many_dft(1, &shape.rows, shape.columns, in, NULL, shape.columns, 1, out,
                                     NULL, shape.columns, 1, sign, FFTW_PATIENT)
               : fftwf_plan_dft_2d(shape.rows, shape.columns, in, out, sign, FFTW_PATIENT);
}

static Network make_network(Shape shape, bool exact, const Layer *layers, const Slot *slots) {
  Network net = {.shape = shape, .exact = exact, .layers = layers, .slots = slots};
  float complex **maps[] = {&net.x, &net.before, &net.spectrum, &net.scattered, &net.map};
  for (size_t i = 0; i < sizeof maps / sizeof *maps; i++) {
    *maps[i] = allocate(cell_count(shape), sizeof(float complex));
  }
  net.residual = allocate((size_t)shape.slots, sizeof(float complex));
  net.thresholds = allocate((size_t)shape.columns, sizeof(float));
  net.table = allocate((size_t)shape.slots * (size_t)shape.columns, sizeof(float complex));
  for (int n = 0; n < shape.slots; n++) {
    for (int q = 0; q < shape.columns; q++) {
      double velocity = (q - (shape.columns - 1) / 2.0) * shape.velocity_step;
      net.table[n * shape.columns + q] =
          (float complex)cexp(-2 * M_PI * I * velocity * slots[n].velocity_slope);
    }
  }
  net.forward = plan(shape, exact, net.x, net.spectrum, FFTW_FORWARD);
  net.backward = plan(shape, exact, net.scattered, net.map, FFTW_BACKWARD);
  memset(net.scattered, 0, cell_count(shape) * sizeof(float complex));
  return net;
}

static float complex dot(const float complex *restrict a, const float complex *restrict b, int n) {
  float re = 0, im = 0;
  for (int i = 0; i < n; i++) {
    re += crealf(a[i]) * crealf(b[i]) - cimagf(a[i]) * cimagf(b[i]);
    im += crealf(a[i]) * cimagf(b[i]) + cimagf(a[i]) * crealf(b[i]);
  }
  return re + im * I;
}

/* Sets the residual to y - Phi x, and returns its norm. */
static float find_residual(Network *net, const float complex *y, bool x_is_zero) {
  int columns = net->shape.columns;
  float energy = 0;
  if (!x_is_zero) {
    fftwf_execute_dft(net->forward, net->x, net->spectrum);
  }
  for (int n = 0; n < net->shape.slots; n++) {
    const float complex *row = net->spectrum + net->slots[n].carrier * columns;
    float complex echo = x_is_zero    ? 0
                         : net->exact ? dot(row, net->table + n * columns, columns)
                                      : row[net->slots[n].pulse];
    float complex r = net->residual[n] = y[n] - echo;
    energy += crealf(r) * crealf(r) + cimagf(r) * cimagf(r);
  }
  return sqrtf(energy);
}

/* Sets the map to the adjoint of Phi times the residual. */
static void match(Network *net) {
  int columns = net->shape.columns;
  for (int n = 0; n < net->shape.slots; n++) {
    float complex *restrict row = net->scattered + net->slots[n].carrier * columns;
    const float complex *restrict factors = net->table + n * columns;
    float complex r = net->residual[n];
    if (!net->exact) {
      row[net->slots[n].pulse] = r;
    } else if (n == 0 || net->slots[n].carrier != net->slots[n - 1].carrier) {
      for (int q = 0; q < columns; q++) {
        row[q] = conjf(factors[q]) * r;
      }
    } else {
      for (int q = 0; q < columns; q++) {
        row[q] += conjf(factors[q]) * r;
      }
    }
  }
  fftwf_execute(net->backward);
}

/* Overwrites the state before last with u, and gives each velocity its threshold. */
static void advance(const float *restrict x, float *restrict before, const float *restrict map,
                    float *restrict thresholds, Shape shape, Layer layer, float theta) {
  size_t columns = (size_t)shape.columns;
  float full = theta * theta;
  memset(thresholds, 0, columns * sizeof(float));
  for (size_t row = 0; row < (size_t)shape.rows; row++) {
    for (size_t q = 0; q < columns; q++) {
      size_t i = 2 * (row * columns + q);
      float re = x[i] + layer.momentum * (x[i] - before[i]) + layer.step * map[i];
      float im = x[i + 1] + layer.momentum * (x[i + 1] - before[i + 1]) + layer.step * map[i + 1];
      before[i] = re;
      before[i + 1] = im;
      thresholds[q] += fminf(full, re * re + im * im);
    }
  }
  for (size_t q = 0; q < columns; q++) {
    float over_knee = thresholds[q] / ((float)shape.rows * full) - layer.body_knee;
    thresholds[q] = theta * expf(-layer.body_relief * fmaxf(0, over_knee));
  }
}

/* Turns u into the next state. */
static void shrink(float *restrict u, const float *restrict thresholds, Shape shape,
                   float firmness) {
  size_t columns = (size_t)shape.columns;
  for (size_t row = 0; row < (size_t)shape.rows; row++) {
    for (size_t q = 0; q < columns; q++) {
      size_t i = 2 * (row * columns + q);
      float t = fminf(1, thresholds[q] / sqrtf(u[i] * u[i] + u[i + 1] * u[i + 1] + 1e-30f));
      float gain = (1 - t) * (1 + firmness * t);
      u[i] *= gain;
      u[i + 1] *= gain;
    }
  }
}

static void reconstruct(Network *net, const float complex *y) {
  size_t cells = cell_count(net->shape);
  memset(net->x, 0, cells * sizeof(float complex));
  memset(net->before, 0, cells * sizeof(float complex));
  for (int i = 0; i < net->shape.layers; i++) {
    Layer layer = net->layers[i];
    float theta = layer.threshold * layer.step * find_residual(net, y, i == 0);
    match(net);
    advance((float *)net->x, (float *)net->before, (float *)net->map, net->thresholds, net->shape,
            layer, theta);
    shrink((float *)net->before, net->thresholds, net->shape, layer.firmness);
    float complex *next = net->before;
    net->before = net->x;
    net->x = next;
  }
}

static double median_us_per_gate(Network *net, const float complex *gates) {
  double rounds[ROUNDS];
  for (int round = 0; round < ROUNDS; round++) {
    double start_us = now_us();
    for (int gate = 0; gate < net->shape.gates; gate++) {
      reconstruct(net, gates + gate * net->shape.slots);
    }
    rounds[round] = (now_us() - start_us) / net->shape.gates;
  }
  return median(rounds, ROUNDS);
}

int main(int argc, char **argv) {
  FILE *in = argc == 3 ? fopen(argv[1], "rb") : NULL;
  FILE *out = in != NULL ? fopen(argv[2], "wb") : NULL;
  if (out == NULL) {
    fputs("usage: fftw_peer WORKLOAD RESULT, a readable file and a writable one\n", stderr);
    return EXIT_FAILURE;
  }
  Shape shape = *(Shape *)read_items(in, 1, sizeof(Shape));
  const Layer *layers = read_items(in, (size_t)shape.layers, sizeof(Layer));
  const Slot *slots = read_items(in, (size_t)shape.slots, sizeof(Slot));
  const float complex *gates =
      read_items(in, (size_t)shape.gates * (size_t)shape.slots, sizeof(float complex));

  Network exact = make_network(shape, true, layers, slots);
  Network plain = make_network(shape, false, layers, slots);
  printf("%.3f %.3f\n", median_us_per_gate(&exact, gates), median_us_per_gate(&plain, gates));

  reconstruct(&exact, gates);
  size_t written = fwrite(exact.x, sizeof(float complex), cell_count(shape), out);
  return fclose(out) == 0 && written == cell_count(shape) ? EXIT_SUCCESS : EXIT_FAILURE;
}
