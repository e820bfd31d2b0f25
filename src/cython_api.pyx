# Written by tools/write_interfaces.py from lmcore_api.h. Do not edit.
# cython: language_level=3
"""lmcore's kernels for Cython. This module is for ``cimport``, and has no Python functions."""

cdef extern from "lmcore.h":
    ctypedef struct lmcore_workspace
    ctypedef struct lmcore_fixed_b

    ctypedef struct lmcore_api:
        int (*lanes)() noexcept nogil
        const char* (*status_text)(int status) noexcept nogil
        int (*workspace_new)(size_t n, lmcore_workspace** workspace) noexcept nogil
        void (*workspace_free)(lmcore_workspace* workspace) noexcept nogil
        int (*periodogram)(
            lmcore_workspace* workspace, const double* x, size_t count, size_t m, double* ordinates
        ) noexcept nogil
        int (*fracdiff)(
            lmcore_workspace* workspace, const double* x, size_t count, double d, double* output
        ) noexcept nogil
        int (*local_whittle)(
            lmcore_workspace* workspace, const double* x, size_t count, size_t m, double lower,
            double upper, double* d
        ) noexcept nogil
        int (*objective_load)(
            lmcore_workspace* workspace, const double* x, int kind, size_t m, size_t order,
            size_t noise_order
        ) noexcept nogil
        int (*objective)(
            lmcore_workspace* workspace, const double* parameters, size_t size, double* value,
            double* gradient
        ) noexcept nogil
        int (*hac_variance)(
            lmcore_workspace* workspace, const double* x, size_t count, int kernel,
            double bandwidth, int prewhiten, double* variance
        ) noexcept nogil
        int (*mac_variance)(
            lmcore_workspace* workspace, const double* x, size_t count, size_t m, const double* d,
            double* variance
        ) noexcept nogil
        int (*fixed_b_new)(int kernel, double b, size_t n, lmcore_fixed_b** table) noexcept nogil
        void (*fixed_b_free)(lmcore_fixed_b* table) noexcept nogil
        int (*fixed_b_pvalue)(
            const lmcore_fixed_b* table, const double* statistic, const double* d, size_t count,
            int alternative, double* pvalue
        ) noexcept nogil
        int (*simulate)(
            lmcore_workspace* workspace, uint64_t key, uint64_t first, size_t count, int kind,
            double d, const double* ar, size_t p, const double* ma, size_t q, size_t burn_in,
            double* output
        ) noexcept nogil
        int (*low_frequency_test)(
            lmcore_workspace* workspace, const double* x, size_t count, size_t horizon,
            double null_mean, int alternative, double* results
        ) noexcept nogil

    const lmcore_api* lmcore_import() except NULL


cdef const lmcore_api* api = lmcore_import()


cdef int lanes() noexcept nogil:
    return api.lanes()


cdef const char* status_text(int status) noexcept nogil:
    return api.status_text(status)


cdef int workspace_new(size_t n, Workspace** workspace) noexcept nogil:
    return api.workspace_new(n, <lmcore_workspace**>workspace)


cdef void workspace_free(Workspace* workspace) noexcept nogil:
    api.workspace_free(<lmcore_workspace*>workspace)


cdef int periodogram(
    Workspace* workspace, const double* x, size_t count, size_t m, double* ordinates
) noexcept nogil:
    return api.periodogram(<lmcore_workspace*>workspace, x, count, m, ordinates)


cdef int fracdiff(
    Workspace* workspace, const double* x, size_t count, double d, double* output
) noexcept nogil:
    return api.fracdiff(<lmcore_workspace*>workspace, x, count, d, output)


cdef int local_whittle(
    Workspace* workspace, const double* x, size_t count, size_t m, double lower, double upper,
    double* d
) noexcept nogil:
    return api.local_whittle(<lmcore_workspace*>workspace, x, count, m, lower, upper, d)


cdef int objective_load(
    Workspace* workspace, const double* x, int kind, size_t m, size_t order, size_t noise_order
) noexcept nogil:
    return api.objective_load(<lmcore_workspace*>workspace, x, kind, m, order, noise_order)


cdef int objective(
    Workspace* workspace, const double* parameters, size_t size, double* value, double* gradient
) noexcept nogil:
    return api.objective(<lmcore_workspace*>workspace, parameters, size, value, gradient)


cdef int hac_variance(
    Workspace* workspace, const double* x, size_t count, int kernel, double bandwidth,
    int prewhiten, double* variance
) noexcept nogil:
    return api.hac_variance(
        <lmcore_workspace*>workspace, x, count, kernel, bandwidth, prewhiten, variance
    )


cdef int mac_variance(
    Workspace* workspace, const double* x, size_t count, size_t m, const double* d, double* variance
) noexcept nogil:
    return api.mac_variance(<lmcore_workspace*>workspace, x, count, m, d, variance)


cdef int fixed_b_new(int kernel, double b, size_t n, FixedB** table) noexcept nogil:
    return api.fixed_b_new(kernel, b, n, <lmcore_fixed_b**>table)


cdef void fixed_b_free(FixedB* table) noexcept nogil:
    api.fixed_b_free(<lmcore_fixed_b*>table)


cdef int fixed_b_pvalue(
    const FixedB* table, const double* statistic, const double* d, size_t count, int alternative,
    double* pvalue
) noexcept nogil:
    return api.fixed_b_pvalue(
        <const lmcore_fixed_b*>table, statistic, d, count, alternative, pvalue
    )


cdef int simulate(
    Workspace* workspace, uint64_t key, uint64_t first, size_t count, int kind, double d,
    const double* ar, size_t p, const double* ma, size_t q, size_t burn_in, double* output
) noexcept nogil:
    return api.simulate(
        <lmcore_workspace*>workspace, key, first, count, kind, d, ar, p, ma, q, burn_in, output
    )


cdef int low_frequency_test(
    Workspace* workspace, const double* x, size_t count, size_t horizon, double null_mean,
    int alternative, double* results
) noexcept nogil:
    return api.low_frequency_test(
        <lmcore_workspace*>workspace, x, count, horizon, null_mean, alternative, results
    )
