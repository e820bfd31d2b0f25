# Written by tools/write_interfaces.py from lmcore_api.h. Do not edit.
# lmcore's kernels for Cython: `from lmcore cimport cython_api`.
# include/lmcore_api.h describes each function. Names here lack its prefix.

from libc.stdint cimport uint64_t

# Handles, only ever held by pointer. Without a member, Cython would not declare them to C.
cdef struct Workspace:
    char _opaque

cdef struct FixedB:
    char _opaque

cdef enum:
    BUSY = -3
    NO_MEMORY = -2
    BAD_ARGUMENT = -1
    OK = 0
    NOT_FINITE = 1
    CONSTANT = 2
    NO_POWER = 3
    NEGATIVE_VARIANCE = 4
    ZERO_VARIANCE = 5
    OUT_OF_RANGE = 6
    NO_MEMORY_ESTIMATE = 7

cdef enum:
    RECTANGULAR = 0
    BARTLETT = 1
    PARZEN = 2
    QS = 3
    TUKEY_HANNING = 4
    MQS = 5
    DANIELL = 6
    BOHMAN = 7
    TRAPEZOID = 8
    TRAPEZOID_QUARTER = 9

cdef enum:
    ANDREWS = -1
    NW94 = -2
    NW94_INTEGER = -3

cdef enum:
    LOCAL_WHITTLE = 0
    EXACT_LOCAL_WHITTLE = 1
    LPWN = 2
    HOU_PERRON = 3
    WHITTLE = 4

cdef enum:
    LESS = -1
    TWO_SIDED = 0
    GREATER = 1

cdef enum:
    STATIONARY = 0
    TRUNCATED = 1
    FGN = 2

cdef int lanes() noexcept nogil
cdef const char* status_text(int status) noexcept nogil
cdef int workspace_new(size_t n, Workspace** workspace) noexcept nogil
cdef void workspace_free(Workspace* workspace) noexcept nogil
cdef int periodogram(
    Workspace* workspace, const double* x, size_t count, size_t m, double* ordinates
) noexcept nogil
cdef int fracdiff(
    Workspace* workspace, const double* x, size_t count, double d, double* output
) noexcept nogil
cdef int local_whittle(
    Workspace* workspace, const double* x, size_t count, size_t m, double lower, double upper,
    double* d
) noexcept nogil
cdef int objective_load(
    Workspace* workspace, const double* x, int kind, size_t m, size_t order, size_t noise_order
) noexcept nogil
cdef int objective(
    Workspace* workspace, const double* parameters, size_t size, double* value, double* gradient
) noexcept nogil
cdef int hac_variance(
    Workspace* workspace, const double* x, size_t count, int kernel, double bandwidth,
    int prewhiten, double* variance
) noexcept nogil
cdef int mac_variance(
    Workspace* workspace, const double* x, size_t count, size_t m, const double* d, double* variance
) noexcept nogil
cdef int fixed_b_new(int kernel, double b, size_t n, FixedB** table) noexcept nogil
cdef void fixed_b_free(FixedB* table) noexcept nogil
cdef int fixed_b_pvalue(
    const FixedB* table, const double* statistic, const double* d, size_t count, int alternative,
    double* pvalue
) noexcept nogil
cdef int simulate(
    Workspace* workspace, uint64_t key, uint64_t first, size_t count, int kind, double d,
    const double* ar, size_t p, const double* ma, size_t q, size_t burn_in, double* output
) noexcept nogil
cdef int low_frequency_test(
    Workspace* workspace, const double* x, size_t count, size_t horizon, double null_mean,
    int alternative, double* results
) noexcept nogil
