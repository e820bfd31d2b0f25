// What a test of a value of d starts from: the series differenced that often.
#pragma once

#include "spectral/fracdiff.hpp"

namespace lmcore {

struct NullHypothesis {
  double d;
  bool demean;  // by Robinson's estimator, which for d = 0 is the arithmetic mean
};

class NullFilter {
 public:
  NullFilter(size_t n, NullHypothesis null) : null_(null), filter_(n, true), ones_(n), values_(n) {
    filter_weights(null.d - 1, n, 1, ones_.data());
    const double factor = 1 / std::sqrt(dot(ones_.data(), ones_.data(), n));
    for (size_t t = 0; t < n; ++t) ones_[t] *= factor;
  }

  // In working units. Valid until the next call.
  double* operator()(const Centred& series) {
    const size_t n = series.size;
    double* u = values_.data();
    Centred{series.values, n, null_.demean ? series.mean : 0, series.gain}.copy_to(u);
    if (null_.d == 0) return u;
    filter_(u, null_.d, u);
    const double level = null_.demean ? dot(ones_.data(), u, n) : 0;
    for (size_t t = 0; t < n; ++t) u[t] -= level * ones_[t];
    return u;
  }

  // The differenced constant, with length one; null if the mean stays.
  const double* constant() const { return null_.demean ? ones_.data() : nullptr; }

 private:
  NullHypothesis null_;
  FractionalFilter filter_;
  Buffer<double> ones_, values_;
};

}  // namespace lmcore
