/* An estimator that costs nothing: beta is 1 + scale * z, with z standard normal and the sample's
 * first value mixed in. The environment makes it slow, hang or die after some calls, which
 * leaves the study as it is. */
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "plugins/plugin.h"

static atomic_long calls;

static long setting(const char* name) { return getenv(name) ? atol(getenv(name)) : -1; }

static int reached(const char* name, long call) {
  const long rank = setting("NOISE_RANK");
  return setting(name) >= 0 && call >= setting(name) &&
         (rank < 0 || rank == setting("OMPI_COMM_WORLD_RANK"));
}

/* Until the file "signal" names this process's rank, or -1 without MPI, and a signal to raise. */
static void hang(void) {
  for (;; usleep(10000)) {
    FILE* order = fopen("signal", "r");
    if (!order) continue;
    int rank = 0, number = 0;
    if (fscanf(order, "%d %d\n", &rank, &number) == 2 && rank == setting("OMPI_COMM_WORLD_RANK")) {
      raise(number);
    }
    fclose(order);
  }
}

static const char* select_beta(const void* self, const double* options,
                               const struct bundlesim_model* model, uint8_t* estimated) {
  estimated[0] = 1;
  return NULL;
}

static const char* fit(const void* self, const double* options,
                       const struct bundlesim_random* random, const struct bundlesim_sample* sample,
                       struct bundlesim_estimate* estimates, double* criterion) {
  const long call = calls++;
  if (reached("NOISE_KILL_AFTER", call)) raise(SIGKILL);
  if (reached("NOISE_HANG_AFTER", call)) hang();
  if (setting("NOISE_MICROSECONDS") > 0) usleep(setting("NOISE_MICROSECONDS"));

  const double scale = options[0];
  const double value = 1 + scale * random->normal(random->state) + 1e-6 * sample->x[0][0];
  if (random->uniform(random->state) < options[1]) return value > 1 ? "too high" : "too low";
  estimates[0].value = value + (setting("NOISE_SHIFT") > 0);
  if (options[2] != 0) {
    estimates[0].lower = value - 1.96 * scale;
    estimates[0].upper = value + 1.96 * scale;
  }
  *criterion = sample->x[0][0];
  return NULL;
}

static double memory(const void* self, const double* options, const struct bundlesim_model* model,
                     int64_t people) {
  return 1024.0 * people;
}

const struct bundlesim_plugin* bundlesim_plugin_entry(void) {
  static const struct bundlesim_option options[] = {
      {"scale", "The standard deviation", BUNDLESIM_NUMBER, 1, 0, 1000, NULL},
      {"failures", "The share of fits that fail", BUNDLESIM_NUMBER, 0, 0, 1, NULL},
      {"interval", "Whether to give one", BUNDLESIM_FLAG, 0, 0, 1, NULL}};
  static const struct bundlesim_estimator noise = {NULL,    "noise",     "Noise", 3,
                                                   options, select_beta, fit,     memory};
  static const struct bundlesim_plugin plugin = {BUNDLESIM_PLUGIN_VERSION, 0, NULL, 1, &noise};
  return &plugin;
}
