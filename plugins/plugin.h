/* The interface between bundlesim and a plugin, in C. For C++, plugin.hpp is easier.
 *
 * A plugin is a shared library that defines bundlesim_plugin_entry. It links to nothing of
 * bundlesim's. Everything that the entry point refers to must stay valid until the process ends.
 *
 * Many threads call a plugin's functions at once. Each gets back the `self` of its struct. One that
 * returns text returns NULL on success, or else a message that stays valid until the same thread
 * calls the plugin again. */
#ifndef BUNDLESIM_PLUGIN_H
#define BUNDLESIM_PLUGIN_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The structs of a version never change, and every later release loads it. Version 2, at the end
 * of this file, adds structs to those of version 1. */
#define BUNDLESIM_PLUGIN_VERSION 1
#define BUNDLESIM_PLUGIN_VERSION_2 2

/* The covariates of a good, of a bundle, or the common regressors. */
struct bundlesim_block {
  uint32_t goods; /* Bit j stands for good j + 1. 0 for the common regressors. */
  int32_t columns;
  const uint8_t* discrete; /* For each column, whether it is discrete. NULL if none is. */
};

struct bundlesim_layout {
  int32_t goods;   /* From 2 to 4. */
  int32_t periods; /* 1 for a cross-section. In an unbalanced panel, the most that a person has. */
  int32_t index_count;
  /* The goods in order, with equally many columns. Then the bundles that have covariates, by size
   * and then by name: 12, 13, 23, 123. The coefficient of each first column is fixed at 1. */
  const struct bundlesim_block* indices;
  struct bundlesim_block common;
};

/* A free coefficient. */
struct bundlesim_parameter {
  const char* name; /* Such as beta, gamma_2 or rho1. */
  int32_t index;    /* Its position in `indices`. For beta, which all goods share, 0. In version 2
                     * each good may have its own (beta1, beta2), and its own number of columns. */
  int32_t column;   /* From 0, among the index's covariates or the common regressors. */
  int32_t common;   /* Whether it multiplies a common regressor. */
};

/* A layout, and the free coefficients that follow from it. */
struct bundlesim_model {
  struct bundlesim_layout layout;
  int32_t parameter_count;
  const struct bundlesim_parameter* parameters;
};

/* A row is a person in a period. Rows are ordered by person, then by period. */
struct bundlesim_sample {
  const struct bundlesim_model* model;
  int32_t people;
  int32_t rows;
  const int32_t* first_row; /* Person i has the rows from first_row[i] up to first_row[i + 1]. */
  double* const* x;         /* x[index][column * rows + row] */
  double* common;           /* common[column * rows + row] */
  uint32_t* choice;         /* For each row, the chosen goods as bits. */
};

/* The replication's random numbers. Results repeat only if a plugin uses no others. */
struct bundlesim_random {
  void* state;
  double (*uniform)(void* state); /* On the open interval (0, 1). */
  double (*normal)(void* state);
};

struct bundlesim_constant {
  const char* name;
  double value;
};

/* Its functions get the present value of each constant, in the order of `constants`. */
struct bundlesim_design {
  const void* self;
  const char* name;
  const char* description;
  struct bundlesim_layout layout;
  int32_t constant_count;
  const struct bundlesim_constant* constants;
  /* Sets the true value of each of the model's parameters. */
  const char* (*truth)(const void* self, const double* constants,
                       const struct bundlesim_model* model, double* values);
  /* Sets every covariate and every choice of a balanced sample. */
  const char* (*generate)(const void* self, const double* constants,
                          const struct bundlesim_random* random,
                          const struct bundlesim_sample* sample);
};

enum { BUNDLESIM_NUMBER = 0, BUNDLESIM_INTEGER = 1, BUNDLESIM_FLAG = 2, BUNDLESIM_WORD = 3 };

/* A flag's value is 0 or 1, and a word's is its position in `words`. */
struct bundlesim_option {
  const char* name;
  const char* help;
  int32_t kind;
  double fallback;
  double min; /* The closed range of a number or an integer. */
  double max;
  const char* const* words; /* For a word, those allowed and then NULL. */
};

/* Each field starts as NaN. All but `value` may stay so. */
struct bundlesim_estimate {
  double value;
  double lower;
  double upper;
  double standard_error;
};

/* Its functions get the value of each option, in the order of `options`. */
struct bundlesim_estimator {
  const void* self;
  const char* name;
  const char* description;
  int32_t option_count;
  const struct bundlesim_option* options;
  /* Sets `estimated` to 1 for each parameter that it estimates, or says why it cannot apply. */
  const char* (*select)(const void* self, const double* options,
                        const struct bundlesim_model* model, uint8_t* estimated);
  /* `estimates` has an entry for each of the model's parameters; it fills those it selected. A
   * message makes a failed fit, which the study records and counts. */
  const char* (*fit)(const void* self, const double* options, const struct bundlesim_random* random,
                     const struct bundlesim_sample* sample, struct bundlesim_estimate* estimates,
                     double* criterion);
  /* An upper estimate of the bytes that one fit allocates. May be NULL if they are few. */
  double (*memory)(const void* self, const double* options, const struct bundlesim_model* model,
                   int64_t people);
};

struct bundlesim_plugin {
  uint32_t version; /* BUNDLESIM_PLUGIN_VERSION. It comes first in every version. */
  int32_t design_count;
  const struct bundlesim_design* designs;
  int32_t estimator_count;
  const struct bundlesim_estimator* estimators;
};

/* Columns outside every index, such as an instrument. */
struct bundlesim_extra {
  int32_t columns;
  const char* const* names;
  double* values; /* values[column * rows + row] */
};

/* Its functions take the place of those of the same name in bundlesim_design. Either may be NULL.
 */
struct bundlesim_design_2 {
  int32_t extra_count;
  const char* const* extra; /* The names of the extra columns, which `generate` sets too. */
  /* Calls put(sink, name, value) for each parameter, and for any other true value. */
  const char* (*truth)(const void* self, const double* constants, void* sink,
                       void (*put)(void* sink, const char* name, double value));
  const char* (*generate)(const void* self, const double* constants,
                          const struct bundlesim_random* random,
                          const struct bundlesim_sample* sample,
                          const struct bundlesim_extra* extra);
};

/* Something that an estimator reports beside the parameters. */
struct bundlesim_quantity {
  const char* name;
  const char* description; /* May be NULL. */
  int32_t test;            /* Whether every fit gives it a p-value. */
};

/* Each field starts as NaN. A test needs only `p_value`, and anything else only `value`. */
struct bundlesim_estimate_2 {
  double value;
  double lower;
  double upper;
  double standard_error;
  double p_value;
};

struct bundlesim_estimator_2 {
  int32_t quantity_count;
  const struct bundlesim_quantity* quantities;
  /* Unless NULL, it takes the place of bundlesim_estimator's. `estimates` has an entry for each of
   * the model's parameters, and then one for each quantity. */
  const char* (*fit)(const void* self, const double* options, const struct bundlesim_random* random,
                     const struct bundlesim_sample* sample, const struct bundlesim_extra* extra,
                     struct bundlesim_estimate_2* estimates, double* criterion);
};

/* The entry point returns the address of `base`, whose version is BUNDLESIM_PLUGIN_VERSION_2. Each
 * array is NULL, or as long as that of `base`. */
struct bundlesim_plugin_2 {
  struct bundlesim_plugin base;
  const struct bundlesim_design_2* designs;
  const struct bundlesim_estimator_2* estimators;
};

__attribute__((visibility("default"))) const struct bundlesim_plugin* bundlesim_plugin_entry(void);

#ifdef __cplusplus
}
#endif

#endif
