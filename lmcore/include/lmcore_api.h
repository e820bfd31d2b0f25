/* lmcore's kernels for compiled code: the table of functions. Include lmcore.h to obtain it.
 *
 * `x` holds `count` series of the workspace's length, one after the other, and so do outputs with a
 * row for each series. Several series at once use all SIMD lanes. Inputs and outputs must not
 * overlap. No function needs the GIL, starts a thread or throws.
 *
 * A function returns LMCORE_OK; a negative status if it did nothing useful; or the positive status
 * of the first series that has no result. Such series get NaN, and the others are computed. */
#ifndef LMCORE_API_H
#define LMCORE_API_H

#include <stddef.h>
#include <stdint.h>

/* A new minor version only adds to the end of the table. */
#define LMCORE_API_MAJOR 1
#define LMCORE_API_MINOR 1

#ifdef __cplusplus
extern "C" {
#endif

/* The positive ones are those of lmcore.Status. */
enum lmcore_status {
  LMCORE_BUSY = -3,
  LMCORE_NO_MEMORY = -2,
  LMCORE_BAD_ARGUMENT = -1,
  LMCORE_OK = 0,
  LMCORE_NOT_FINITE = 1,
  LMCORE_CONSTANT = 2,
  LMCORE_NO_POWER = 3,
  LMCORE_NEGATIVE_VARIANCE = 4,
  LMCORE_ZERO_VARIANCE = 5,
  LMCORE_OUT_OF_RANGE = 6,
  LMCORE_NO_MEMORY_ESTIMATE = 7
};

enum lmcore_kernel {
  LMCORE_RECTANGULAR = 0,
  LMCORE_BARTLETT = 1,
  LMCORE_PARZEN = 2,
  LMCORE_QS = 3,
  LMCORE_TUKEY_HANNING = 4,
  LMCORE_MQS = 5,
  LMCORE_DANIELL = 6,
  LMCORE_BOHMAN = 7,
  LMCORE_TRAPEZOID = 8,
  LMCORE_TRAPEZOID_QUARTER = 9
};

/* In place of a bandwidth. */
enum lmcore_bandwidth_rule { LMCORE_ANDREWS = -1, LMCORE_NW94 = -2, LMCORE_NW94_INTEGER = -3 };

/* With the parameters, in order. */
enum lmcore_objective {
  LMCORE_LOCAL_WHITTLE = 0,       /* d, and `order` coefficients of a polynomial */
  LMCORE_EXACT_LOCAL_WHITTLE = 1, /* d */
  LMCORE_LPWN = 2,                /* d, `order` coefficients, rho, `noise_order` coefficients */
  LMCORE_HOU_PERRON = 3,          /* d, theta */
  LMCORE_WHITTLE = 4              /* d, and `order` AR coefficients; m is not used */
};

enum lmcore_alternative { LMCORE_LESS = -1, LMCORE_TWO_SIDED = 0, LMCORE_GREATER = 1 };

enum lmcore_kind { LMCORE_STATIONARY = 0, LMCORE_TRUNCATED = 1, LMCORE_FGN = 2 };

/* Plans and scratch space for series of one length. It serves one thread at a time. Each function
 * keeps its plan in it, and allocates only when its settings differ from the last call's. */
typedef struct lmcore_workspace lmcore_workspace;

/* The null distributions of one kernel and b, for every d. Any number of threads may read it. */
typedef struct lmcore_fixed_b lmcore_fixed_b;

typedef struct lmcore_api {
  int major, minor;

  /* The doubles in a vector of the instruction set in use. */
  int (*lanes)(void);
  const char* (*status_text)(int status);

  int (*workspace_new)(size_t n, lmcore_workspace** workspace);
  void (*workspace_free)(lmcore_workspace* workspace);

  /* Ordinates 1..m of each series, for 1 <= m <= n / 2. */
  int (*periodogram)(lmcore_workspace* workspace, const double* x, size_t count, size_t m,
                     double* ordinates);
  /* (1 - L)^d with zeros before the sample, for |d| <= 1000. */
  int (*fracdiff)(lmcore_workspace* workspace, const double* x, size_t count, double d,
                  double* output);
  /* For 2 <= m <= n / 2 and -10 <= lower < upper <= 10. The standard error is 1 / (2 sqrt m). */
  int (*local_whittle)(lmcore_workspace* workspace, const double* x, size_t count, size_t m,
                       double lower, double upper, double* d);

  /* Keeps the transforms of one series, for any number of calls to `objective`. Orders are at most
   * 20, and 0 where they do not apply. */
  int (*objective_load)(lmcore_workspace* workspace, const double* x, int kind, size_t m,
                        size_t order, size_t noise_order);
  /* As lmcore.objective, for `size` parameters. `gradient` may be null. */
  int (*objective)(lmcore_workspace* workspace, const double* parameters, size_t size,
                   double* value, double* gradient);

  /* As lmcore.long_run_variance. `bandwidth` is from 0 to n, or a rule. */
  int (*hac_variance)(lmcore_workspace* workspace, const double* x, size_t count, int kernel,
                      double bandwidth, int prewhiten, double* variance);
  /* As lmcore.mac_variance, with one d in (-1/2, 1/2) for each series. */
  int (*mac_variance)(lmcore_workspace* workspace, const double* x, size_t count, size_t m,
                      const double* d, double* variance);

  /* For tests on n observations. This one takes the GIL for about a second, so call it before any
   * parallel region. */
  int (*fixed_b_new)(int kernel, double b, size_t n, lmcore_fixed_b** table);
  void (*fixed_b_free)(lmcore_fixed_b* table);
  /* For statistics sqrt(n) mean / sqrt|V| with the bandwidth b n, each with its |d| <= 0.499. */
  int (*fixed_b_pvalue)(const lmcore_fixed_b* table, const double* statistic, const double* d,
                        size_t count, int alternative, double* pvalue);

  /* Replications first .. first + count - 1 of a Gaussian ARFIMA(p, d, q) with unit innovations.
   * The ARMA part starts from zeros, `burn_in` steps before the sample. lmcore.simulate.key turns a
   * seed into the key. */
  int (*simulate)(lmcore_workspace* workspace, uint64_t key, uint64_t first, size_t count, int kind,
                  double d, const double* ar, size_t p, const double* ma, size_t q, size_t burn_in,
                  double* output);

  /* From version 1.1 on. */

  /* The low-frequency test of lmcore.mean_test, for n >= 4 and 1 <= horizon < n. `results` takes
   * four values for each series: the statistic, the p-value, the standard error and d. */
  int (*low_frequency_test)(lmcore_workspace* workspace, const double* x, size_t count,
                            size_t horizon, double null_mean, int alternative, double* results);
} lmcore_api;

#ifdef __cplusplus
}
#endif

#endif
