/* A plugin in plain C. Each macro below can be redefined to break one thing. */
#include <math.h>
#include <stddef.h>

#include "plugins/plugin.h"

#ifndef VERSION
#define VERSION BUNDLESIM_PLUGIN_VERSION
#endif
#ifndef DECLARE /* A statement that may change `design`, `estimator`, `indices` or `options`. */
#define DECLARE
#endif
#ifndef TRUTH /* A statement at the end of `truth`, and so on. */
#define TRUTH
#endif
#ifndef GENERATE
#define GENERATE
#endif
#ifndef FIT
#define FIT
#endif

static const char* truth(const void* self, const double* constants,
                         const struct bundlesim_model* model, double* values) {
  values[0] = constants[0];
  TRUTH;
  return NULL;
}

static const char* generate(const void* self, const double* constants,
                            const struct bundlesim_random* random,
                            const struct bundlesim_sample* sample) {
  for (int row = 0; row < sample->rows; ++row) {
    sample->choice[row] = 0;
    for (int j = 0; j < 2; ++j) {
      const double x1 = sample->x[j][row] = random->normal(random->state);
      const double x2 = sample->x[j][sample->rows + row] = random->uniform(random->state);
      if (x1 + constants[0] * x2 > random->normal(random->state)) sample->choice[row] |= 1U << j;
    }
  }
  GENERATE;
  return NULL;
}

static const char* select_beta(const void* self, const double* options,
                               const struct bundlesim_model* model, uint8_t* estimated) {
  estimated[0] = 1;
  return model->layout.periods > 1 ? "it wants a cross-section" : NULL;
}

/* Reports the first value of the sample plus its options, and then overwrites that value. */
static const char* fit(const void* self, const double* options,
                       const struct bundlesim_random* random, const struct bundlesim_sample* sample,
                       struct bundlesim_estimate* estimates, double* criterion) {
  estimates[0].value = sample->x[0][0] + options[0] + 10 * options[1] + 100 * options[2];
  sample->x[0][0] = 1e6;
  FIT;
  return NULL;
}

const struct bundlesim_plugin* bundlesim_plugin_entry(void) {
  static const char* const words[] = {"a", "b", "c", NULL};
  static const struct bundlesim_constant constants[] = {{"slope", 1}};
  static struct bundlesim_block indices[] = {{1, 2, NULL}, {2, 2, NULL}};
  static struct bundlesim_option options[] = {{"shift", "", BUNDLESIM_NUMBER, 0, 0, 9, NULL},
                                              {"flag", "", BUNDLESIM_FLAG, 0, 0, 0, NULL},
                                              {"word", "", BUNDLESIM_WORD, 0, 0, 0, words}};
  static struct bundlesim_design design = {
      NULL, "probits", "Two probits", {2, 1, 2, indices, {0, 0, NULL}},
      1,    constants, truth,         generate};
  static struct bundlesim_estimator estimator = {NULL,    "peek",      NULL, 3,
                                                 options, select_beta, fit,  NULL};
  static const struct bundlesim_plugin plugin = {VERSION, 1, &design, 1, &estimator};
  DECLARE;
  return &plugin;
}
